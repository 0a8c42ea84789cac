// surnia.snomed._redundancy: the loops of the necessary normal form for Python.
#include "model/kernel/binding.hpp"
#include "snomed/kernel/redundancy.hpp"

namespace surnia {
namespace {

nb::tuple necessary(nb::handle definitions, int threads, nb::handle progress) {
  const Definitions given{
      .above = lists_of(definitions.attr("above")),
      .parents = lists_of(definitions.attr("parents")),
      .super_roles = lists_of(definitions.attr("super_roles")),
      .attributes = rows_of<2>(definitions.attr("attributes")),
      .chains = rows_of<4>(definitions.attr("chains")),
      .groups = lists_of(definitions.attr("groups")),
      .kinds = ids_of(definitions.attr("kinds")),
      .own = lists_of(definitions.attr("own")),
  };
  const Poll poll = python_poll(progress);
  Team team(threads, poll);
  Forms forms = without_gil([&] { return Redundancy(given, team).run(); });
  return nb::make_tuple(to_arrays(std::move(forms.groups)), to_arrays(std::move(forms.concepts)));
}

}  // namespace
}  // namespace surnia

NB_MODULE(_redundancy, module) { module.def("necessary", &surnia::necessary); }
