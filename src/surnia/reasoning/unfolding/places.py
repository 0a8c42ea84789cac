"""A *place* is a set of the mapping's templates that may make the same term. No individual is at two places."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, cached_property

from surnia import model as m
from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, distinct, ids, joined
from surnia.model.roles import reachable
from surnia.model.store import AxiomStore
from surnia.ql.facts import NAME, NODE, Facts
from surnia.ql.type_sets import nodes_of, rows_of
from surnia.ql.unfolding import END, START, Source, Unfolding, branch, gathered, placed
from surnia.sparql import solutions
from surnia.sparql.algebra import TYPE
from surnia.sparql.output import Output
from surnia.sparql.solutions import Bindings, Solutions
from surnia.sparql.translation import Plan
from surnia.sql import forms, tree
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant

Counted = Callable[[Assertion], list[str] | None]  # the classes that a typing has, if they have been read
VALUES = -1  # the place of all literals
_MOST_NAMED = 5_000  # individuals of the ontology that are compared with the templates
_BITS, _MOST_BITS = "count_in_range", 1 << 28  # a bit for each integer takes a tenth of the time of a hash table


class Places:
    """Places are numbered."""

    def __init__(self, unfolding: Unfolding, facts: Facts, ignored: Ids, counted: Counted) -> None:
        """`ignored` are class expressions whose assertions are read as axioms."""
        self.unfolding, self._ignored, self._counted = unfolding, {unfolding.tbox.top, *ignored.tolist()}, counted
        self._edges: dict[int, dict[tuple[int, int], list[Branch]]] = {}
        self._codes: dict[int, Ids] = {}
        self._is_crowded: dict[int, bool] = {}
        self._in_columns = cache(self._read_codes)
        typings = [each for each in map(self._typing, unfolding.sources) if each]
        linking = [each for each in unfolding.assertions if each.predicate != rdf.constant(TYPE)]
        linking += [each for iri in facts.relating for each in facts.of(iri)]
        ends = [(source.assertion.name, source.assertion.subject) for source in typings]
        ends += [(each.name, end) for each in linking for end in (each.subject, each.object) if not end.is_literal]
        ends += [(NAME, _typed(each, leads).subject) for each, leads in facts.types]
        shapes = list(dict.fromkeys(end.form for _, end in ends))
        meeting = _meeting(shapes, {end.form for name, end in ends if name != NAME}, unfolding.tbox.store)
        self._numbers: dict[forms.Form, int] = {}
        for at, shape in enumerate(shapes):
            if shape not in self._numbers:
                self._numbers |= {shapes[each]: at for each in reachable([at], meeting)}
        self.all = sorted(set(self._numbers.values()))
        self.has_blank_nodes = any(shape.kind == BLANK for shape in shapes)
        self.constants: defaultdict[int, list[Source]] = defaultdict(list)
        self.coded: defaultdict[int, list[Source]] = defaultdict(list)
        for source in typings:
            (self.coded if source.node is None else self.constants)[self._of(source.assertion.subject)].append(source)

    def edges(self, role: int) -> dict[tuple[int, int], list[Branch]]:
        """The rows of a role and of those below it, by the places of START and END."""
        if role not in self._edges:
            found = defaultdict(list)
            for each in self.unfolding.entailed([role]):
                if each.subject.form in self._numbers and (each.object.is_literal or each.object.form in self._numbers):
                    found[self._of(each.subject), self._of(each.object)].append(_pair(each))
            self._edges[role] = {ends: gathered(own) for ends, own in found.items()}
        return self._edges[role]

    def of_term(self, term: Constant) -> set[int]:
        form = rdf.constant(term).form
        return {place for shape, place in self._numbers.items() if forms.overlap(shape, form)}

    def codes(self, place: int) -> Ids:
        """The classes that occur in its columns, and the class expressions that the ontology asserts."""
        if place not in self._codes:
            asserted = (list(source.leads) for source in self.coded[place] if source.leads)
            self._codes[place] = distinct(joined(self._in_columns(place), *asserted))
        return self._codes[place]

    @cached_property
    def mapped_classes(self) -> Ids:
        """Those that some row states."""
        constants = [source.node or 0 for sources in self.constants.values() for source in sources]
        return distinct(joined(constants, *map(self._in_columns, self.all)))

    def stated_classes(self) -> Ids:
        """As `mapped_classes`, but each is sure to have a row."""
        unfolding = self.unfolding
        coded = (each for sources in self.coded.values() for each in sources if each.is_coded)
        found = [ids(nodes_of(unfolding, each, unfolding.tbox.is_class)) for each in coded]
        for each in (each for sources in self.constants.values() for each in sources):
            if list(rows_of(unfolding.database, branch(each.assertion, {}).solutions(), [], 1)):
                found.append(ids([each.node or 0]))
        return joined(*found)

    def has_several_codes(self, place: int) -> bool:
        """Whether some individual has."""
        if place not in self._is_crowded:
            rows = []
            for each, _, leads in self.coded[place]:
                if not leads:
                    self._find_key(each)
                own = _pair(each)
                rows.append(own.where(sql.listed(NODE, list(leads))) if leads else own)
            self._is_crowded[place] = self.has_several_ends(rows)
        return self._is_crowded[place]

    def has_several_ends(self, rows: Iterable[Branch]) -> bool:
        """Whether two rows agree on START, and differ on END."""
        found = solutions.union(each.solutions() for each in placed(rows, (START, START), (END, END)))
        if tree.is_empty(found.node):
            return False
        # Counting the rows of each individual takes much less memory than keeping their ends.
        return self._repeats(found.only([START])) and self._repeats(solutions.distinct(found))

    def with_several_ends(self, rows: list[Branch]) -> list[Constant | None]:
        """One START of which that is true, if there is any."""
        if not self.has_several_ends(rows):
            return []
        pairs = solutions.union(each.solutions() for each in placed(rows, (START, START), (END, END)))
        several = _repeated(*solutions.store(solutions.distinct(pairs).only([START])))
        return [each for (each,) in rows_of(self.unfolding.database, several, [START], 1)]

    @cached_property
    def everyone(self) -> list[Branch]:
        return self.unfolding.members([self.unfolding.tbox.top])

    def _read_codes(self, place: int) -> Ids:
        tbox, found = self.unfolding.tbox, [ids()]
        for source in self.coded[place]:
            if source.is_coded and (iris := self._counted(source.assertion)) is not None:
                found.append(tbox.classes_named(iris))
            elif source.is_coded:
                found.append(ids(nodes_of(self.unfolding, source, tbox.is_class)))
        return joined(*found)

    def _find_key(self, each: Assertion) -> None:
        """Files declare no keys. Once a subject's columns are known to be one, self-joins on them can be merged."""
        columns = [argument for argument in each.subject.arguments if isinstance(argument, sql.Column)]
        if len({column.number for column in columns}) == 1 and len(columns) == len(each.subject.arguments):
            table, key = each.rows.scans[number := columns[0].number], frozenset(column.name for column in columns)
            rows = Branch({number: table}, map(sql.not_null, columns), {START: rdf.value_of(each.subject)})
            if key not in table.keys and not self._repeats(rows.fresh().solutions()):
                table.keys += (key,)

    def _repeats(self, found: Solutions) -> bool:
        projection, stored = solutions.store(found)
        keys = tuple(sorted(tree.used(*stored[START].scalars)))
        if tree.is_key(projection, set(keys)):
            return False
        if len(keys) == 1 and keys[0].type == sql.INTEGER and _BITS in self.unfolding.database.dialect.templates:
            bounds = (sql.call(each, sql.INTEGER, keys[0]) for each in ("min", "max", "count"))
            least, greatest, rows = self._aggregates(projection, *bounds)
            if rows and 0 <= least <= greatest < min(least + _MOST_BITS, 1 << 62):
                bits = sql.call(_BITS, sql.INTEGER, keys[0], sql.integer(least), sql.integer(greatest))
                return self._aggregates(projection, bits)[0] < rows
        return bool([*rows_of(self.unfolding.database, _repeated(projection, stored), [], 1)])

    def _aggregates(self, node: tree.Node, *calls: sql.Scalar) -> list[int]:
        database, columns = self.unfolding.database, tuple(sql.column("value", sql.INTEGER) for _ in calls)
        output = Output(database, Plan("SELECT", (), Solutions(tree.Group(node, (), columns, calls), {})))
        return [int(each or 0) for batch in database.batches(*output.select(columns)) for each in batch[0]]

    def _typing(self, source: Source) -> Source | None:
        """The source, if it states classes other than owl:Thing."""
        tbox, each = self.unfolding.tbox, source.assertion
        if source.leads is not None:
            leads = {node: lead for node, lead in source.leads.items() if node not in self._ignored}
            return Source(_typed(each, leads), None, leads) if leads else None
        is_constant = source.node is not None and tbox.table.constructor(source.node) is m.Class
        return source if is_constant or source.is_coded else None

    def _of(self, term: rdf.Term) -> int:
        return VALUES if term.is_literal else self._numbers[term.form]


def _meeting(shapes: list[forms.Form], mapped: set[forms.Form], store: AxiomStore) -> dict[int, list[int]]:
    """The ontology's own individuals are known one by one, so they meet only a template that makes one of them."""
    named, apart = store.entities(m.NamedIndividual), set[forms.Form]()
    if len(named) <= _MOST_NAMED:
        own = [rdf.constant(Constant(IRI, iri)).form for iri in store.table.strings(named)]
        apart = {shape for shape in mapped if shape.kind == IRI and not any(forms.overlap(shape, e) for e in own)}

    def meet(first: forms.Form, second: forms.Form) -> bool:
        return forms.overlap(first, second) and ({first, second} <= mapped or apart.isdisjoint((first, second)))

    return {at: [i for i, other in enumerate(shapes) if meet(shape, other)] for at, shape in enumerate(shapes)}


def _typed(each: Assertion, leads: dict[int, str]) -> Assertion:
    return each._replace(subject=each.subject._replace(lead=forms.shared_prefix(list(leads.values()))))


def _pair(each: Assertion) -> Branch:
    return branch(each, {START: each.subject, END: each.object})


def _repeated(projection: tree.Node, stored: Bindings) -> Solutions:
    """The values of START that several rows have."""
    keys, size = tuple(sorted(tree.used(*stored[START].scalars))), sql.column("count", sql.INTEGER)
    counted = tree.Group(projection, keys, (size,), (sql.call("count_rows", sql.INTEGER),))
    return Solutions(counted, {START: stored[START]}).where(sql.test(">", size, sql.integer(1)))
