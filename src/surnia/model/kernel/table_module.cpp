// surnia.model._table: the term table and transitive reduction for Python. Every id that comes in is checked here.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "model/kernel/binding.hpp"
#include "model/kernel/passes.hpp"
#include "model/kernel/reduction.hpp"
#include "model/kernel/table.hpp"

namespace surnia {
namespace {

TermId checked(const Table& table, TermId term) {
  if (term < 0 || term >= table.size()) throw std::out_of_range("no such term");
  return term;
}

std::span<const TermId> checked(const Table& table, std::span<const TermId> terms) {
  for (const TermId term : terms) checked(table, term);
  return terms;
}

TermId add(Table& table, Tag tag, std::span<const TermId> parts, std::vector<TermId>& scratch) {
  if (tag == kText || tag >= table.tag_count()) throw std::out_of_range("no such constructor");
  checked(table, parts);
  scratch.assign(parts.begin(), parts.end());
  return table.add(tag, scratch);
}

template <class T>
std::span<const T> per_tag(const Table& table, const ArrayIn<T>& values) {
  if (values.size() != table.tag_count()) throw std::invalid_argument("expected one value for each tag");
  return span_of(values);
}

template <class T>
ArrayOut<const T> view(const Column<T>& column) {
  return ArrayOut<const T>(column.data(), {column.size()}, owner_of(new std::shared_ptr<void>(column.lease())));
}

nb::str string_of(const Table& table, TermId term) {
  const std::string_view text = table.string(checked(table, term));
  return nb::str(text.data(), text.size());
}

void bind_building(nb::class_<Table>& cls) {
  cls.def("__init__", [](Table* table, const std::vector<std::pair<std::string, int>>& shapes) {
    std::vector<Constructor> constructors;
    for (const auto& [name, set_from] : shapes) constructors.push_back({name, set_from});
    new (table) Table(std::move(constructors));
  });
  cls.def("text", &Table::text);
  cls.def("texts", [](Table& table, nb::iterable values) {
    std::vector<TermId> terms;
    for (nb::handle value : values) terms.push_back(table.text(nb::cast<std::string_view>(value)));
    return to_array(std::move(terms));
  });
  cls.def("literal", [](Table& table, std::string_view lexical, TermId datatype, std::string_view language) {
    return table.literal(lexical, datatype == kNoTerm ? datatype : checked(table, datatype), language);
  });
  cls.def("add", [](Table& table, Tag tag, const std::vector<TermId>& parts) {
    std::vector<TermId> scratch;
    return add(table, tag, parts, scratch);
  });
  cls.def("add_rows", [](Table& table, Tag tag, const MatrixIn& rows) {
    std::vector<TermId> terms(rows.shape(0)), scratch;
    const size_t width = rows.shape(1);
    for (size_t i = 0; i < terms.size(); ++i) terms[i] = add(table, tag, {rows.data() + i * width, width}, scratch);
    return to_array(std::move(terms));
  });
  cls.def("add_lists", [](Table& table, Tag tag, const ArrayIn<int32_t>& lengths, const ArrayIn<TermId>& members) {
    std::vector<TermId> terms, scratch;
    std::span<const TermId> rest = span_of(members);
    for (const int32_t length : span_of(lengths)) {
      if (static_cast<size_t>(length) > rest.size()) throw std::out_of_range("the lengths exceed the members");
      terms.push_back(add(table, tag, rest.first(length), scratch));
      rest = rest.subspan(length);
    }
    return to_array(std::move(terms));
  });
}

void bind_reading(nb::class_<Table>& cls) {
  cls.def("__len__", &Table::size);
  cls.def_prop_ro("tags", [](const Table& table) { return view(table.tag_column()); }, nb::rv_policy::automatic);
  cls.def_prop_ro("starts", [](const Table& table) { return view(table.start_column()); }, nb::rv_policy::automatic);
  cls.def_prop_ro(
      "arguments", [](const Table& table) { return view(table.argument_column()); }, nb::rv_policy::automatic);
  cls.def("tag_of", [](const Table& table, TermId term) { return table.tag(checked(table, term)); });
  cls.def("arguments_of", [](const Table& table, TermId term) {
    const auto parts = table.arguments(checked(table, term));
    return std::vector<TermId>(parts.begin(), parts.end());
  });
  cls.def("find_text", &Table::find_text);
  cls.def("string", &string_of);
  cls.def("strings", [](const Table& table, const ArrayIn<TermId>& terms) {
    nb::list strings;
    for (const TermId term : span_of(terms)) strings.append(string_of(table, term));
    return strings;
  });
  cls.def("concatenate", [](const Table& table, const ArrayIn<TermId>& terms) {
    const std::string joined = concatenation(table, checked(table, span_of(terms)));
    return nb::bytes(joined.data(), joined.size());
  });
}

// For PackedTable in model/table.py.
void bind_packing(nb::class_<Table>& cls) {
  cls.def("_string_sizes", [](const Table& table, const ArrayIn<TermId>& terms) {
    std::vector<int32_t> sizes;
    for (const TermId term : checked(table, span_of(terms)))
      sizes.push_back(static_cast<int32_t>(table.string(term).size()));
    return to_array(std::move(sizes));
  });
  cls.def("refill", [](Table& table, const ArrayIn<Tag>& tags, const ArrayIn<int32_t>& lengths,
                       const ArrayIn<TermId>& arguments, const nb::bytes& characters) {
    if (tags.size() != lengths.size()) throw std::invalid_argument("expected one length for each tag");
    std::string_view text(characters.c_str(), characters.size());
    std::span<const TermId> parts = span_of(arguments);
    std::vector<TermId> scratch;
    for (size_t term = 0; term < tags.size(); ++term) {
      const auto length = static_cast<size_t>(lengths(term));
      const bool is_text = tags(term) == kText;
      if (length > (is_text ? text.size() : parts.size())) throw std::out_of_range("the lengths exceed the members");
      const TermId made =
          is_text ? table.text(text.substr(0, length)) : add(table, tags(term), parts.first(length), scratch);
      if (static_cast<size_t>(made) != term) throw std::invalid_argument("a term is out of place");
      if (is_text) text.remove_prefix(length);
      if (!is_text) parts = parts.subspan(length);
    }
  });
}

// These keep the GIL, which is what stops another thread from growing the table under them. Each is one short loop.
void bind_passes(nb::class_<Table>& cls) {
  cls.def("_inside", [](const Table& table, const ArrayIn<TermId>& roots, const ArrayIn<bool>& through) {
    return to_array<uint8_t, bool>(inside(table, checked(table, span_of(roots)), per_tag(table, through)));
  });
  cls.def("_subterms", [](const Table& table, const ArrayIn<TermId>& roots, const ArrayIn<bool>& through) {
    return to_array(subterms(table, checked(table, span_of(roots)), per_tag(table, through)));
  });
  cls.def("_only", [](const Table& table, const ArrayIn<TermId>& terms, const ArrayIn<bool>& wanted) {
    return to_array(only(table, checked(table, span_of(terms)), per_tag(table, wanted)));
  });
  cls.def("inherit", [](const Table& table, const ArrayIn<uint32_t>& own, const ArrayIn<uint32_t>& kept) {
    if (own.size() > static_cast<size_t>(table.size())) throw std::out_of_range("more values than terms");
    return to_array(inherit(table, span_of(own), per_tag(table, kept)));
  });
  cls.def("heights", [](const Table& table) { return to_array(heights(table)); });
  cls.def("string_order", [](const Table& table, const ArrayIn<TermId>& terms) {
    return to_array(string_order(table, checked(table, span_of(terms))));
  });
}

nb::tuple pairs(const ArrayIn<int32_t>& starts, const ArrayIn<int32_t>& members, const ArrayIn<int32_t>& keys) {
  const ListsView lists{span_of(starts), span_of(members)};
  size_t count = 0;
  for (const int32_t key : span_of(keys)) {
    if (key < 0 || static_cast<size_t>(key) + 1 >= starts.size()) throw std::out_of_range("no such key");
    if (starts(key) < 0 || starts(key) > starts(key + 1) || static_cast<size_t>(starts(key + 1)) > members.size())
      throw std::out_of_range("the lengths exceed the members");
    count += lists[key].size();
  }
  std::vector<int32_t> positions(count), found(count);
  for (size_t i = 0, at = 0; i < keys.size(); ++i)
    for (const int32_t member : lists[keys(i)]) {
      positions[at] = static_cast<int32_t>(i);
      found[at++] = member;
    }
  return nb::make_tuple(to_array(std::move(positions)), to_array(std::move(found)));
}

void bind_lists(nb::module_& module) {
  module.def("pairs", &pairs);
  module.def("representatives", [](nb::handle above) {
    const ListsView lists = lists_of(above);
    return to_array(without_gil([&] { return representatives(lists); }));
  });
  module.def("lowest", [](nb::handle sets, nb::handle above, const ArrayIn<int32_t>& representative, bool strict,
                          int threads, nb::handle progress) {
    const ListsView given = lists_of(sets), order = lists_of(above);
    const Poll poll = python_poll(progress);
    Team team(threads, poll);
    return to_arrays(without_gil([&] { return lowest(given, order, span_of(representative), strict, team); }));
  });
}

}  // namespace
}  // namespace surnia

NB_MODULE(_table, module) {
  nanobind::set_leak_warnings(false);
  nanobind::class_<surnia::Table> cls(module, "Table");
  surnia::bind_building(cls);
  surnia::bind_reading(cls);
  surnia::bind_packing(cls);
  surnia::bind_passes(cls);
  surnia::bind_lists(module);
}
