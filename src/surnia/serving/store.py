"""A read-only rdflib store, whose triples and query results are a reasoner's answers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import takewhile
from typing import Any, NoReturn

from rdflib import BNode, Graph, Literal, URIRef, Variable
from rdflib.plugins.stores.memory import SimpleMemory
from rdflib.query import Result
from rdflib.term import Node

from surnia.errors import InputError, UnknownAnswerError
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI, spell_rdflib
from surnia.model.reason import Reason
from surnia.model.warning import warn_if_incomplete
from surnia.querying.result import QueryResult
from surnia.sparql.tokens import Token, Tokens

_BY_RDFLIB = Reason("rdflib evaluates this query itself, and there no variable matches an implied individual")
_Triple = tuple[Node, Node, Node]
_Pattern = tuple[Node | None, Node | None, Node | None]


def graph_over(ask: Callable[[str], QueryResult], prefixes: Mapping[str, str], allow_incomplete: bool) -> Graph:
    """`ask` answers the text of a query."""
    graph = Graph(InferenceStore(ask, allow_incomplete))
    for prefix, namespace in prefixes.items():
        graph.bind(prefix, namespace, replace=True)
    return graph


class InferenceStore(SimpleMemory):
    """It keeps only prefixes, and no triples: each pattern is a query."""

    def __init__(self, ask: Callable[[str], QueryResult], allow_incomplete: bool) -> None:
        super().__init__()
        self._ask, self._allow_incomplete = ask, allow_incomplete

    def triples(self, triple_pattern: _Pattern, context: object = None) -> Iterator[tuple[_Triple, Iterator[Graph]]]:
        subject, predicate, _ = triple_pattern
        if not isinstance(subject, URIRef | BNode | None) or not isinstance(predicate, URIRef | None):
            return
        # What SPARQL cannot name has its matches picked out here.
        slots = [spell_rdflib(term) if term is not None and _can_be_named(term) else None for term in triple_pattern]
        try:
            result = self._matches(slots)
        except InputError:  # OWL's own vocabulary cannot always be asked for by name
            result = self._matches(slots := [slots[0], None, None])
        if is_open := None in triple_pattern:
            self._require_complete(result)
        for row in result:
            cells = iter(row)
            triple: Any = tuple(term if slot else next(cells) for term, slot in zip(triple_pattern, slots, strict=True))
            if all(wanted is None or wanted == term for wanted, term in zip(triple_pattern, triple, strict=True)):
                yield triple, iter(())
                if not is_open:
                    return
        if not is_open:
            self._require_complete(result)

    def __len__(self, context: object = None) -> int:
        result = self._ask("SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?s ?p ?o { ?s ?p ?o } }")
        ((count,),) = self._require_complete(result)
        return int(str(count))

    def query(
        self, query: Any, initNs: Mapping[str, Any], initBindings: Mapping[str, Node], queryGraph: str, **options: Any
    ) -> Result:
        """NotImplementedError makes rdflib evaluate the query itself, over `triples`."""
        base = options.get("base")
        if not isinstance(query, str):
            if not hasattr(query, "_original_args"):
                warn_if_incomplete([_BY_RDFLIB])
                raise NotImplementedError
            query, own_prefixes, base = query._original_args  # noqa: SLF001  rdflib keeps the text only there
            initNs = {**initNs, **own_prefixes}
        form, text = _rewritten(query, initNs, initBindings)
        if form == "DESCRIBE" or any(isinstance(term, BNode) for term in initBindings.values()):
            warn_if_incomplete([_BY_RDFLIB] if _has_existential(query, initBindings) else [])
            raise NotImplementedError
        answers, result = self._ask(f"BASE {spell_rdflib(base)} {text}" if base else text), Result(form)
        if form == "ASK":
            result.askAnswer = any(True for _ in answers)
            if not answers.is_certain(result.askAnswer):
                self._require_complete(answers)
        elif form == "CONSTRUCT":
            result.graph = Graph()
            for triple in self._require_complete(answers):
                result.graph.add(triple)  # type: ignore[arg-type]
        else:
            result.vars = variables = [Variable(name) for name in answers.variables]
            result.bindings = [
                {name: term for name, term in zip(variables, row, strict=True) if term is not None}
                for row in self._require_complete(answers)
            ]
        return result

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise InputError("a reasoner's graph is read-only", hint="add facts with Reasoner.add")

    add = addN = remove = update = _refuse

    def _matches(self, slots: Iterable[str | None]) -> QueryResult:
        words = [slot or variable for slot, variable in zip(slots, ("?s", "?p", "?o"), strict=True)]
        variables = " ".join(word for word in words if word.startswith("?"))
        return self._ask(f"SELECT DISTINCT {variables or '*'} {{ {' '.join(words)} }}")

    def _require_complete(self, result: QueryResult) -> QueryResult:
        if result.reasons and not self._allow_incomplete:
            hint = "graph(allow_incomplete=True) gives what is known"
            raise UnknownAnswerError(f"answers may be missing: {result.reasons[0]}\n  hint: {hint}", result.reasons)
        warn_if_incomplete(result.reasons)
        return result


def _can_be_named(term: Node) -> bool:
    return isinstance(term, Literal) or (isinstance(term, URIRef) and not re.search(ILLEGAL_IN_IRI, term))


def _tokens(query: str) -> list[tuple[str, Token]]:
    reader, tokens = Tokens(query, {}, "query"), []
    while reader.next.sort != "end":
        tokens.append((reader.word, reader.take()))
    return tokens


def _has_existential(query: str, bindings: Mapping[str, Node]) -> bool:
    """Whether it has a blank node, or a variable that is neither bound nor named before the first group."""
    tokens = [token for _, token in _tokens(query)]
    head = list(takewhile(lambda token: token.text != "{", tokens))
    named, used = ({token.text[1:] for token in part if token.sort == "variable"} for part in (head, tokens))
    hidden = used - named - set(map(str, bindings)) if not any(token.text == "*" for token in head) else set()
    return bool(hidden) or any(token.sort == "blank" or token.text == "[" for token in tokens)


def _rewritten(query: str, prefixes: Mapping[str, Any], bindings: Mapping[str, Node]) -> tuple[str, str]:
    """The form of a query, and its text with the prefixes that it uses declared and the bindings in every group."""
    tokens = _tokens(query)
    words = [word for word, _ in tokens]
    form = next((word for word in words if word in ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")), "")
    used = {token.text.partition(":")[0] for _, token in tokens if token.sort == "name"}
    pieces = [f"PREFIX {name}: {spell_rdflib(prefixes[name])} " for name in sorted(used & prefixes.keys())]
    values = "".join(f" VALUES {Variable(name).n3()} {{ {spell_rdflib(term)} }} " for name, term in bindings.items())
    copied, is_data = 0, False
    for at, (word, token) in enumerate(tokens if values else ()):
        if word == "VALUES":
            is_data = True
        elif word == "WHERE" and words[at - 1] == "CONSTRUCT" and "}" in words[at:]:
            # The short form allows only triples in its pattern, so the template is written out.
            template = query[token.start + len(word) : tokens[words.index("}", at)][1].start + 1]
            pieces, copied = [*pieces, query[copied : token.start], template], token.start
        elif word == "{":
            if not (is_data or words[at - 1] == "CONSTRUCT" or words[at + 1 : at + 2] == ["SELECT"]):
                pieces, copied = [*pieces, query[copied : token.start + 1], values], token.start + 1
            is_data = False
    return form, "".join([*pieces, query[copied:]])
