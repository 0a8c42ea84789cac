"""The built-ins and data ranges of a rule's body, evaluated on the literals that its other atoms bind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from surnia import model as m
from surnia.datatypes.built_ins.relations import can_bind, literal_of, problem, solutions
from surnia.datatypes.values import NotUnderstoodError, Value
from surnia.model.vocabulary import SWRLB
from surnia.rl.datalog import Test
from surnia.rl.literals import Literals

Binding: TypeAlias = dict[int, int]


def in_order(tests: Sequence[Test], bound: set[int]) -> list[Test] | str:
    """The tests, each after those that compute its arguments; or else why they cannot be evaluated."""
    for predicate, arguments in tests:
        if isinstance(predicate, str) and (cause := problem(predicate, len(arguments))):
            return cause
    waiting, ordered, known = list(tests), [], set(bound)
    while waiting:
        for test in waiting:
            unknown = [at for at, each in enumerate(test.arguments) if each < 0 and each not in known]
            if not unknown or can_bind(str(test.predicate).removeprefix(SWRLB), unknown):
                break
        else:
            return "a built-in or data range of a rule has an argument that nothing binds"
        waiting.remove(test)
        ordered.append(test)
        known.update(test.arguments)
    return ordered


def passing(literals: Literals, tests: Sequence[Test], binding: Binding) -> list[Binding]:
    """The binding with what the tests compute, for each way in which they all hold."""
    bindings = [binding]
    for predicate, arguments in tests:
        if isinstance(predicate, int):
            bindings = [each for each in bindings if literals.contains(predicate, each.get(arguments[0], arguments[0]))]
            continue
        try:
            bindings = [more for each in bindings for more in _extended(literals, predicate, arguments, each)]
        except (OverflowError, NotUnderstoodError) as error:
            met = "gives a value that is too large" if isinstance(error, OverflowError) else f"has {error}"
            literals.add_reason(f"a built-in {met}", literals.table.named(m.IRI, predicate))
            return []
    return bindings


def _extended(literals: Literals, iri: str, arguments: Sequence[int], binding: Binding) -> Iterator[Binding]:
    table, name = literals.table, iri.removeprefix(SWRLB)
    terms = [binding.get(each, each) for each in arguments]
    free = {at: term for at, term in enumerate(terms) if term < 0}
    if free and name == "equal":
        yield binding | {min(terms): max(terms)}
        return
    values = [literals.known_value(term) if term >= 0 else None for term in terms]
    if values.count(None) > len(free):
        return
    if name == "stringConcat":  # as in XPath, it takes any value by its text
        values[1:] = [Value("string", (table.string(term), "")) for term in terms[1:]]
    for solution in solutions(name, values):
        computed: dict[int, Value] = {}
        if all(computed.setdefault(variable, solution[at]) == solution[at] for at, variable in free.items()):
            yield binding | {
                variable: literals.interned(*literal_of(name, each)) for variable, each in computed.items()
            }
