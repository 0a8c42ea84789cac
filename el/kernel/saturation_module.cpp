// surnia.el._saturation: saturation for Python.
#include <numeric>

#include "el/kernel/saturation.hpp"
#include "model/kernel/binding.hpp"

namespace surnia::el {
namespace {

// Each table comes as a list of blocks.
template <class T>
void gather(std::vector<T>& table, nb::handle blocks) {
  std::vector<std::span<const T>> spans;
  size_t size = 0;
  for (const nb::handle block : nb::borrow<nb::list>(blocks)) {
    if constexpr (std::is_same_v<T, int32_t>) {
      size += spans.emplace_back(ids_of(block)).size();
    } else {
      size += spans.emplace_back(rows_of<std::tuple_size_v<T>>(block)).size();
    }
  }
  table.reserve(table.size() + size);
  for (const std::span<const T> span : spans) table.insert(table.end(), span.begin(), span.end());
}

RuleSet rule_set_of(nb::handle given) {
  RuleSet rules;
  gather(rules.inclusions, given.attr("inclusions"));
  gather(rules.unfoldings, given.attr("unfoldings"));
  gather(rules.links, given.attr("links"));
  gather(rules.existentials, given.attr("existentials"));
  gather(rules.disjoint, given.attr("disjoint"));
  gather(rules.key_slots, given.attr("key_slots"));
  gather(rules.signature, given.attr("signature"));
  gather(rules.nominals, given.attr("nominals"));
  gather(rules.named, given.attr("named"));
  gather(rules.others, given.attr("others"));
  gather(rules.conjunction_results, given.attr("conjunction_results"));
  auto& [starts, operands] = rules.conjunctions;
  gather(operands, given.attr("conjunction_operands"));
  gather(starts, given.attr("conjunction_lengths"));
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return rules;
}

Properties properties_of(nb::handle given) {
  const auto term = [&](const char* name) { return nb::cast<Term>(given.attr(name)); };
  const auto copied = []<class T>(std::span<const T> items) { return std::vector<T>(items.begin(), items.end()); };
  const ListsView keys = lists_of(given.attr("keys"));
  return {
      .bottom = term("bottom"),
      .top = term("top"),
      .inclusions = copied(rows_of<2>(given.attr("inclusions"))),
      .chains = copied(rows_of<4>(given.attr("chains"))),
      .keys = {copied(keys.starts), copied(keys.members)},
      .hub_role = term("hub_role"),
      .hub = term("hub"),
      .always_unfold = nb::cast<bool>(given.attr("always_unfold")),
  };
}

void bind(nb::module_& module) {
  using Terms = const ArrayIn<Term>&;
  nb::class_<Saturation> cls(module, "Saturation");
  cls.def("__init__", [](Saturation* saturation, nb::handle properties, nb::handle given, int threads) {
    const Properties fixed = properties_of(properties);
    RuleSet rules = rule_set_of(given);
    without_gil([&] { new (saturation) Saturation(fixed, std::move(rules), threads); });
  });
  cls.def("__len__", &Saturation::size);
  cls.def("is_consistent", [](Saturation& saturation, nb::handle monitor) {
    return without_gil([&] { return saturation.is_consistent(python_poll(monitor)); });
  });
  cls.def("subsumers", [](Saturation& saturation, nb::handle overlay, Terms subjects, Terms candidates,
                          nb::handle monitor) {
    RuleSet rules = rule_set_of(overlay);
    return to_arrays(without_gil([&] {
      return saturation.subsumers(std::move(rules), span_of(subjects), span_of(candidates), python_poll(monitor));
    }));
  });
  cls.def("superclasses", [](Saturation& saturation, nb::handle overlay, Terms subjects, nb::handle monitor) {
    RuleSet rules = rule_set_of(overlay);
    return to_arrays(without_gil(
        [&] { return saturation.superclasses(std::move(rules), span_of(subjects), python_poll(monitor)); }));
  });
  cls.def("subsumed", [](Saturation& saturation, nb::handle overlay, Term expression, int sort, nb::handle monitor) {
    RuleSet rules = rule_set_of(overlay);
    return to_array(without_gil([&] {
      return saturation.subsumed(std::move(rules), expression, static_cast<Sort>(sort), python_poll(monitor));
    }));
  });
  cls.def("revise", [](Saturation& saturation, nb::handle removed, nb::handle added, nb::handle monitor) {
    RuleSet old = rule_set_of(removed), fresh = rule_set_of(added);
    auto changed =
        without_gil([&] { return saturation.revise(std::move(old), std::move(fresh), python_poll(monitor)); });
    return changed ? nb::cast(to_array(std::move(*changed))) : nb::none();
  });
}

}  // namespace
}  // namespace surnia::el

NB_MODULE(_saturation, module) { surnia::el::bind(module); }
