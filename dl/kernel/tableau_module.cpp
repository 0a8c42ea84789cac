// surnia.dl._tableau: the prover for Python.
#include "dl/kernel/prover.hpp"
#include "dl/kernel/traced_search.hpp"
#include "model/kernel/binding.hpp"

namespace surnia::dl {
namespace {

// The spans point into arrays that `clauses` keeps alive.
Clauses clauses_of(nb::handle clauses) {
  const auto number = [&](const char* name) { return nb::cast<int32_t>(clauses.attr(name)); };
  return {
      .atom_count = number("atom_count"),
      .individual_count = number("individual_count"),
      .named_count = number("named_count"),
      .bodies = lists_of(clauses.attr("bodies")),
      .heads = lists_of(clauses.attr("heads")),
      .universals = rows_of<3>(clauses.attr("universals")),
      .links = rows_of<3>(clauses.attr("links")),
      .at_least = rows_of<4>(clauses.attr("at_least")),
      .at_most = rows_of<4>(clauses.attr("at_most")),
      .loops = rows_of<2>(clauses.attr("loops")),
      .nominals = rows_of<2>(clauses.attr("nominals")),
      .super_roles = lists_of(clauses.attr("super_roles")),
      .data_roles = ids_of(clauses.attr("data_roles")),
      .compared_roles = ids_of(clauses.attr("compared_roles")),
      .disjoint_roles = rows_of<2>(clauses.attr("disjoint_roles")),
      .facts = rows_of<2>(clauses.attr("facts")),
      .same = rows_of<2>(clauses.attr("same")),
      .edges = rows_of<3>(clauses.attr("edges")),
      .different = lists_of(clauses.attr("different")),
      .range_atoms = ids_of(clauses.attr("range_atoms")),
      .range_cells = lists_of(clauses.attr("range_cells")),
      .cell_sizes = ids_of(clauses.attr("cell_sizes")),
      .rules = lists_of(clauses.attr("rules")),
      .reach_atoms = lists_of(clauses.attr("reach_atoms")),
  };
}

void bind_traced_search(nb::module_& module) {
  nb::class_<TracedSearch>(module, "TracedSearch")
      .def("__init__",
           [](TracedSearch* traced, nb::handle clauses) {
             const Clauses tables = clauses_of(clauses);
             without_gil([&] { new (traced) TracedSearch(tables); });
           })
      .def("search", [](const TracedSearch& traced, NodeId individual, Atom atom, size_t apart, size_t most,
                        size_t effort, size_t events, nb::handle progress) {
        const auto reuse = most ? std::optional(ReuseLimits{apart, most}) : std::nullopt;
        TracedSearch::Findings found =
            without_gil([&] { return traced.search(individual, atom, reuse, effort, events, python_poll(progress)); });
        return nb::make_tuple(static_cast<int>(found.outcome), found.effort, to_array(std::move(found.nodes)),
                              to_array(std::move(found.facts)), to_array(std::move(found.edges)),
                              to_array(std::move(found.groups)), to_array(std::move(found.events)));
      });
}

void bind(nb::module_& module) {
  bind_traced_search(module);
  nb::class_<Prover>(module, "Prover")
      .def("__init__",
           [](Prover* prover, nb::handle clauses, int threads, bool trusts_saturation, bool shares_first) {
             const Clauses tables = clauses_of(clauses);
             without_gil([&] { new (prover) Prover(tables, threads, trusts_saturation, shares_first); });
           })
      .def_prop_ro("tests", &Prover::tests)
      .def_prop_ro("saturated", &Prover::saturated)
      .def_prop_ro("atom_capacity", [](const Prover& prover) { return prover.program().atom_capacity; })
      .def("is_consistent",
           [](Prover& prover, nb::handle progress) {
             return without_gil([&] { return prover.is_consistent(python_poll(progress)); });
           })
      .def("model_graph",
           [](Prover& prover, const ArrayIn<Atom>& subjects, const ArrayIn<Atom>& wanted, nb::handle progress) {
             ModelGraph::Tables tables = without_gil(
                 [&] { return prover.model_graph(span_of(subjects), span_of(wanted), python_poll(progress)); });
             return nb::make_tuple(to_arrays(std::move(tables.labels)), to_array(std::move(tables.edges)),
                                   to_array(std::move(tables.partial)));
           })
      .def(
          "subsumers",
          [](Prover& prover, const ArrayIn<int32_t>& subjects, const ArrayIn<Atom>& candidates,
             const ArrayIn<int32_t>& subject_of, Atom probe, nb::handle overlay, nb::handle progress) {
            std::optional<Clauses> tables;
            if (!overlay.is_none()) tables = clauses_of(overlay);
            if (tables && tables->atom_count > prover.program().atom_capacity)
              throw std::length_error("the overlay is too large");
            return to_arrays(without_gil([&] {
              return prover.subsumers(span_of(subjects), span_of(candidates), span_of(subject_of), probe,
                                      tables ? &*tables : nullptr, python_poll(progress));
            }));
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace
}  // namespace surnia::dl

NB_MODULE(_tableau, module) { surnia::dl::bind(module); }
