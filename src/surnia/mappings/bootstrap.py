"""A mapping and an ontology to start from: a class for each table, and a property for each column and foreign key.

A column of codes also puts its row into the class that the code names.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.mappings.class_names import ClassNames
from surnia.mappings.code_columns import CodeColumn, code_column, denials, listed, own_columns
from surnia.mappings.hierarchy_tables import column_in, hierarchy_tables, label_columns, noun
from surnia.mappings.r2rml import RR
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import RDF, RDFS
from surnia.sparql.expressions import ABSOLUTE
from surnia.sql import scalars as sql
from surnia.sql.columns import UserTable
from surnia.sql.database import Database, RejectedError
from surnia.sql.dialect import quoted
from surnia.sql.tree import ROW_ID

_TYPE, _SUBCLASS, _LABEL = RDF + "type", RDFS + "subClassOf", RDFS + "label"
_SHORT = {_TYPE: "a", _SUBCLASS: "rdfs:subClassOf", _LABEL: "rdfs:label"}


class _Class(NamedTuple):
    table: UserTable
    name: str
    key: list[str]
    values: dict[str, str]  # the column of each data property
    links: dict[str, tuple[UserTable, list[str]]]  # of each object property: the other table, the columns of its key


class _Statement(NamedTuple):
    subject: str  # a template
    predicate: str
    namespace: str
    column: str | None  # whose cell follows the namespace; without one, that is a whole template


class _CodeMap(NamedTuple):
    name: str
    statements: list[_Statement]
    source: str


class Starter:
    def __init__(self, database: Database, base: str, terminology: ClassNames | None = None) -> None:
        if not re.match(ABSOLUTE, base) or re.search(ILLEGAL_IN_IRI, base):
            raise InputError(f"{base} is not an IRI", hint="give --base something like http://example.org/")
        self._database, self._base = database, base if base.endswith(("/", "#", ":")) else base + "/"
        self._names = database.table_names()
        tables = [database.table(*name) for name in self._names]
        if not tables:
            raise InputError("there are no tables", hint="give --table NAME=PATH, or --db")
        self._taken: set[str] = set()
        self._classes = {
            table: _Class(table, self._fresh(_camel(table.name[-1], True)), self._key(table), {}, {})
            for table in tables
        }
        shared: dict[tuple[str, UserTable], str] = {}  # so that :person leads to a person from every table
        for each in self._classes.values():
            for other, columns in self._references(each.table):
                stem = re.sub(r"(?i)[_ ]?id$", "", columns[0]) if len(columns) == 1 else ""
                key = _camel(stem := stem or other.name[-1], False), other
                name = shared[key] if key in shared and shared[key] not in each.links else self._property(stem, each)
                if name == key[0]:
                    shared[key] = name
                each.links[name] = (other, columns)
            linking = {column for _, columns in each.links.values() for column in columns}
            each.values.update(
                (self._property(column, each), column) for column in each.table.visible if column not in linking
            )
        self.notes: list[str] = []  # what was made of codes
        self._prefixes = {"": self._base}
        self._parts: list[tuple[str, str, _Class]] = []  # properties that lead to what a further code is about
        self._coded = [*self._hierarchies(), *(self._codes(terminology) if terminology else ())]
        self.has_codes = bool(self._coded)
        if terminology and terminology.classes.store.prefixes.get("", self._base) != self._base:
            self._prefixes["data"] = self._base
            self.notes.append("the terminology has the prefix :, so in a query the mapping's names begin with data:")

    def r2rml(self) -> Iterator[str]:
        yield from (f"@prefix {name}: <{namespace}> ." for name, namespace in {"rr": RR, **self._prefixes}.items())
        for each in self._classes.values():
            objects = [(name, "column", _identifier(column)) for name, column in each.values.items()]
            objects += [(name, "template", self._template(*link)) for name, link in each.links.items()]
            subject = _string(self._template(each.table, each.key))
            lines = [
                f"rr:logicalTable [ rr:tableName {_string('.'.join(map(_identifier, each.table.name)))} ]",
                f"rr:subjectMap [ rr:template {subject} ; rr:class :{each.name} ]",
                *(
                    f"rr:predicateObjectMap [ rr:predicate :{p} ; rr:objectMap [ rr:{how} {_string(o)} ] ]"
                    for p, how, o in objects
                ),
            ]
            yield _triples_map(each.name, lines)
        for name, statements, source in self._coded:
            for at, (subject, predicate, namespace, column) in enumerate(statements):
                how, target = "template", namespace + (_hole(column) if column else "")
                if column and not namespace:
                    how, target = "column", _identifier(column)
                kind = "Literal" if predicate == _LABEL else "IRI"
                lines = [
                    f"rr:logicalTable [ rr:sqlQuery {_string(source)} ]",
                    f"rr:subjectMap [ rr:template {_string(subject)} ]",
                    f"rr:predicateObjectMap [ rr:predicate <{predicate}> ;\n"
                    f"        rr:objectMap [ rr:{how} {_string(target)} ; rr:termType rr:{kind} ] ]",
                ]
                yield _triples_map(f"{name}-link" if at else name, lines)

    def obda(self) -> Iterator[str]:
        yield "[PrefixDeclaration]"
        yield from (f"{name}:\t{namespace}" for name, namespace in self._prefixes.items())
        yield "\n[MappingDeclaration] @collection [["
        for each in self._classes.values():
            if odd := [column for column in each.table.visible if re.search(r"[{}<>\\\n]", column)]:
                raise InputError(f"an .obda file cannot name the column {odd[0]}", hint="write R2RML, to a .ttl file")
            pairs = [f"a :{each.name}", *(f":{name} {{{_identifier(column)}}}" for name, column in each.values.items())]
            pairs += [f":{name} <{self._template(*link)}>" for name, link in each.links.items()]
            columns = ", ".join(map(quoted, dict.fromkeys([*each.key, *each.table.visible])))
            yield f"mappingId\t{each.name}"
            yield f"target\t\t<{self._template(each.table, each.key)}> " + " ;\n\t\t".join(pairs) + " ."
            yield f"source\t\tSELECT {columns} FROM {quoted(*each.table.name)}\n"
        for name, statements, source in self._coded:
            triples = []
            for subject, predicate, namespace, code in statements:
                target = namespace + (_hole(code) if code else "")
                verb = _SHORT.get(predicate) or f":{predicate.removeprefix(self._base)}"
                triples.append(f"<{subject}> {verb} {target if predicate == _LABEL else f'<{target}>'} .")
            yield f"mappingId\t{name}\ntarget\t\t" + "\n\t\t".join(triples)
            yield f"source\t\t{source}\n"
        yield "]]"

    def ontology(self) -> AxiomStore:
        axioms: list[m.Axiom] = []

        def declared(entity: m.Entity, label: str) -> None:
            axioms.append(m.Declaration(entity))
            axioms.append(m.AnnotationAssertion(m.AnnotationProperty(_LABEL), m.IRI(entity.iri), m.Literal(label)))

        for each in self._classes.values():
            declared(cls := m.Class(self._base + each.name), each.table.name[-1])
            for name, column in each.values.items():
                declared(data := m.DataProperty(self._base + name), column)
                axioms.append(m.DataPropertyDomain(data, cls))
            for name, (other, columns) in each.links.items():
                declared(link := m.ObjectProperty(self._base + name), ", ".join(columns))
                if sum(name in one.links for one in self._classes.values()) == 1:
                    axioms.append(m.ObjectPropertyDomain(link, cls))
                axioms.append(m.ObjectPropertyRange(link, m.Class(self._base + self._classes[other].name)))
        for name, column, each in self._parts:
            declared(link := m.ObjectProperty(self._base + name), f"has {column}")
            axioms.append(m.ObjectPropertyDomain(link, m.Class(self._base + each.name)))
        table = TermTable()
        stored = ids([table.intern(axiom) for axiom in dict.fromkeys(axioms)])
        return AxiomStore(
            table, [Document(None, axioms=stored, iri=self._base.rstrip("/#"), prefixes={"": self._base})]
        )

    def _hierarchies(self) -> Iterator[_CodeMap]:
        for hierarchy in hierarchy_tables(self._database, list(self._classes)):
            columns = {table: column_in(self._database, table, hierarchy) for table in self._classes}
            if not any(columns.values()):
                continue
            table, below, above, stem, condition = hierarchy
            prefix = _camel(noun(hierarchy), False)
            namespace = self._prefixes[prefix] = f"{self._base}{prefix}/"
            note = f"{'.'.join(table.name)} is a hierarchy of the classes {prefix}:{{{stem}}}"
            self.notes.append(note + (f", where {condition}" if condition else ""))
            edge = _Statement(namespace + _hole(below), _SUBCLASS, namespace, above)
            source = f"SELECT {quoted(below)}, {quoted(above)} FROM {hierarchy.rows}"
            yield _CodeMap(self._fresh(f"{self._classes[table].name}Hierarchy"), [edge], source)
            for table, each in self._classes.items():
                if found := label_columns(table, hierarchy):
                    label = _Statement(namespace + _hole(found[0]), _LABEL, "", found[1])
                    source = f"SELECT {', '.join(map(quoted, found))} FROM {quoted(*table.name)}"
                    yield _CodeMap(self._fresh(f"{each.name}Label"), [label], source)
                elif column := columns[table]:
                    yield from self._typings(each, [CodeColumn(column, namespace)])

    def _codes(self, terminology: ClassNames) -> Iterator[_CodeMap]:
        for table, each in self._classes.items():
            # Serial numbers may equal numeric codes by chance.
            serial = {c for other, own in each.links.values() if _has_id(self._classes[other]) for c in own}
            serial.update(column for column in table.visible if column.lower() == "id")
            columns = [column for column in table.visible if column not in serial or table.types[column] == sql.TEXT]
            found = [code_column(self._database, table, column, terminology) for column in columns]
            if any(found):
                yield from self._typings(each, [column for column in found if column])

    def _typings(self, each: _Class, columns: list[CodeColumn]) -> Iterator[_CodeMap]:
        own, row = own_columns(columns), self._template(each.table, each.key)
        denied = list(denials(self._database, each.table, each.table.visible))
        tests = [f"({quoted(name)} IS NULL OR {quoted(name)} NOT IN ({', '.join(cells)}))" for name, cells in denied]
        unless = " or ".join(f"{name} is {' or '.join(cells)}" for name, cells in denied)
        for column in sorted(columns, key=lambda column: column not in own):
            source, code = _code_source(each, column, tests)
            note = f"{'.'.join(each.table.name)}.{column.name} gives each row "
            if column in own:
                statements, note = [_Statement(row, _TYPE, column.namespace, code)], f"{note}its class"
            else:
                self._parts.append((link := self._property(f"has {column.name}", each), column.name, each))
                part = f"{row}/{link}" + (f"/{_hole(code)}" if column.separator else "")
                statements = [_Statement(part, _TYPE, column.namespace, code)]
                statements.append(_Statement(row, self._base + link, part, None))
                note += f"something of its class, by the property {link}"
            note += f", for each code between {column.separator}" if column.separator else ""
            note += ", once its codes are respelt" if column.spelling != "{0}" else ""
            self.notes.append(note + (f", unless {unless}" if unless else ""))
            yield _CodeMap(self._fresh(each.name + _camel(column.name, True)), statements, source)

    def _fresh(self, name: str) -> str:
        free = next(
            each for n in range(1, len(self._taken) + 2) if (each := f"{name}{n if n > 1 else ''}") not in self._taken
        )
        self._taken.add(free)
        return free

    def _property(self, column: str, owner: _Class) -> str:
        """A name that several tables have gets its table's before it, since each property has a domain."""
        name = _camel(column, False)
        shared = sum(name in (_camel(each, False) for each in table.visible) for table in self._classes) > 1
        return self._fresh(_camel(f"{owner.name} {column}", False) if shared or name in self._taken else name)

    def _key(self, table: UserTable) -> list[str]:
        """A declared key; or else the column id, or the first, if it is filled and unique; or the row's number."""
        for key in sorted(table.keys, key=lambda key: not key <= table.required):
            if key <= table.required or self._is_key(table, sorted(key)):
                return [column for column in table.visible if column in key or table.as_written([column]) <= key]
        names = table.visible
        for column in [*(each for each in names if each.lower() == "id"), *names[:1]]:
            if not self._named_after(table, column) and self._is_key(table, [column]):
                return [column]
        with suppress(RejectedError):
            if table.numbered:
                self._database.source(f"SELECT {ROW_ID} FROM {quoted(*table.numbered)}")
                return [ROW_ID]
        name = ".".join(table.name)
        raise InputError(f"{name} has no key, and no row numbers", hint=f"give one with --key {name}=COLUMNS")

    def _is_key(self, table: UserTable, columns: list[str]) -> bool:
        names = [quoted(each) for each in sorted(table.as_written(columns))]
        odd = " OR ".join(["count(*) > 1", *(f"{each} IS NULL" for each in names)])
        grouped = f"SELECT 1 FROM {quoted(*table.name)} GROUP BY {', '.join(names)} HAVING {odd} LIMIT 1"
        try:
            return not self._database.fetch(grouped)
        except RejectedError:  # values of its type cannot be compared
            return False

    def _named_after(self, table: UserTable, column: str) -> tuple[str, ...] | None:
        """The other table that a column such as patient_id is named after."""
        stem = re.sub(r"[_ ]?id$", "", column.lower())
        plurals = (stem, f"{stem}s", f"{stem}es", f"{stem[:-1]}ies")
        return next((n for n in self._names if n != table.name and n[-1].lower() in plurals), None)

    def _references(self, table: UserTable) -> Iterator[tuple[UserTable, list[str]]]:
        """The declared foreign keys; and each column that is named after a table, and holds only keys of it."""
        declared = self._database.foreign_keys(table)
        for columns, name, theirs in declared:
            other = self._database.table(*name)
            own = dict(zip(map(str.lower, theirs), columns, strict=True))
            if own.keys() == set(map(str.lower, key := self._classes[other].key)):
                yield other, [own[column.lower()] for column in key]
        for column in table.visible if not declared else ():
            if namesake := self._named_after(table, column):
                other = self._database.table(*namesake)
                (cell,), (target, *rest) = table.as_written([column]), other.as_written(self._classes[other].key)
                if not rest and other.types.get(target) == table.types[cell]:  # as they go into IRIs
                    given, keys = f"a.{quoted(cell)}", f"SELECT 1 FROM {quoted(*namesake)} b"
                    strays = f"{given} IS NOT NULL AND NOT EXISTS ({keys} WHERE b.{quoted(target)} = {given})"
                    if not self._database.fetch(f"SELECT 1 FROM {quoted(*table.name)} a WHERE {strays} LIMIT 1"):
                        yield other, [column]

    def _template(self, table: UserTable, columns: list[str]) -> str:
        return f"{self._base}{self._classes[table].name}/{'/'.join(map(_hole, columns))}"


def _has_id(each: _Class) -> bool:
    return [column.lower() for column in each.key] == ["id"]


def _code_source(each: _Class, column: CodeColumn, tests: list[str]) -> tuple[str, str]:
    """The SQL for the rows that have a code, and the name that the code has in it."""
    cell, keys, name = quoted(column.name), [*map(quoted, each.key)], column.name
    tests = [*tests, f"{column.spelling.format(cell)} LIKE '%:%'"] if column.is_mixed else tests
    rows = quoted(*each.table.name) + (f" WHERE {' AND '.join(tests)}" if tests else "")
    if column.separator:
        parts = f"SELECT {', '.join(keys)}, {listed(cell, column.separator)} AS part FROM {rows}"
        cell, rows = "part", f"({parts}) parts WHERE trim(part) <> ''"
    if (code := column.spelling.format(cell)) != quoted(name):
        name = f"{name}_code" if name in each.key else name
        code += f" AS {quoted(name)}"
    return f"SELECT {', '.join(dict.fromkeys([*keys, code]))} FROM {rows}", name


def _hole(column: str) -> str:
    return "{" + re.sub(r"([\\{}])", r"\\\1", _identifier(column)) + "}"


def _triples_map(name: str, lines: list[str]) -> str:
    return f"\n<#{name}> a rr:TriplesMap ;\n    " + " ;\n    ".join(lines) + " ."


def _camel(text: str, capital: bool) -> str:
    words = [word.lower() if word.isupper() else word for word in re.findall(r"[^\W_]+", text)] or ["column"]
    name = "".join(word[0].upper() + word[1:] for word in words)
    name = re.sub("[²³¹ªµº¼½¾]", "", name) or "Column"
    return name if capital else name[0].lower() + name[1:]


def _identifier(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z_]\w*", name) else quoted(name)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
