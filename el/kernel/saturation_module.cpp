// surnia.el._saturation: saturation for Python.
#include "el/kernel/saturation.hpp"
#include "model/kernel/binding.hpp"

namespace surnia::el {
namespace {

// The spans point into arrays that `form` keeps alive.
NormalForm normal_form_of(nb::handle form) {
  const auto number = [&](const char* name) { return nb::cast<int32_t>(form.attr(name)); };
  return {
      .concept_count = static_cast<size_t>(number("concept_count")),
      .inclusions = rows_of<2>(form.attr("inclusions")),
      .unfoldings = rows_of<2>(form.attr("unfoldings")),
      .links = rows_of<3>(form.attr("links")),
      .existentials = rows_of<3>(form.attr("existentials")),
      .conjunctions = lists_of(form.attr("conjunctions")),
      .conjunction_results = ids_of(form.attr("conjunction_results")),
      .disjoint = lists_of(form.attr("disjoint")),
      .nominals = ids_of(form.attr("nominals")),
      .named = ids_of(form.attr("named")),
      .keys = lists_of(form.attr("keys")),
      .key_slots = lists_of(form.attr("key_slots")),
      .super_roles = lists_of(form.attr("super_roles")),
      .chains = rows_of<4>(form.attr("chains")),
      .hub = {number("hub_role"), number("hub")},
      .always_unfold = nb::cast<bool>(form.attr("always_unfold")),
  };
}

std::span<const Concept> concepts_of(const Saturation& saturation, const ArrayIn<Concept>& array) {
  for (const Concept c : span_of(array))
    if (c < 0 || c >= saturation.concept_count()) throw std::out_of_range("no such concept");
  return span_of(array);
}

void bind(nb::module_& module) {
  nb::class_<Saturation>(module, "Saturation")
      .def("__init__",
           [](Saturation* saturation, nb::handle form, int threads) {
             const NormalForm tables = normal_form_of(form);
             without_gil([&] { new (saturation) Saturation(tables, threads); });
           })
      .def("is_consistent",
           [](Saturation& saturation, nb::handle progress) {
             return without_gil([&] { return saturation.is_consistent(python_poll(progress)); });
           })
      .def("subsumers", [](Saturation& saturation, const ArrayIn<Concept>& subjects, const ArrayIn<Concept>& candidates,
                           nb::handle progress) {
        return to_arrays(without_gil([&] {
          return saturation.subsumers(concepts_of(saturation, subjects), concepts_of(saturation, candidates),
                                      python_poll(progress));
        }));
      });
}

}  // namespace
}  // namespace surnia::el

NB_MODULE(_saturation, module) { surnia::el::bind(module); }
