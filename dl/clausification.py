"""From concepts to clauses over atoms, with as few disjunctions as possible.

A concept gets an atom that *implies* it, where it must be made true, and an atom that it implies, where it must be
noticed. Whatever can be noticed by Horn rules goes into the body of a clause (absorption). Of the rest, as much as can
be noticed guards the disjunction, so that it arises only at nodes where it might matter.

The clauses of an overlay are *guarded*: each applies only where one of the overlay's own atoms holds. A concept is then
noticed only on demand, as with magic sets: an atom says where it is wanted, and is passed down to its parts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from surnia import model as m
from surnia.dl.automata import Automata
from surnia.dl.concepts import BOTTOM, TOP, Concepts, Form, Kind
from surnia.dl.program import ITSELF, NOTHING, THING, VALUE, Program
from surnia.dl.roles import Roles, inverse
from surnia.model.probes import internal
from surnia.model.table import TermTable
from surnia.monitoring.polling import poll


class Clausifier:
    def __init__(
        self, table: TermTable, roles: Roles, concepts: Concepts, program: Program, automata: Automata
    ) -> None:
        self._table, self._roles, self._concepts, self._program = table, roles, concepts, program
        self._forms, self._automata = concepts.forms, automata
        self.guarded = False
        self._implying = {TOP: THING, BOTTOM: NOTHING}
        self._detecting = {TOP: THING, BOTTOM: NOTHING}
        self._deciding: dict[int, int] = {}
        self._wanted: dict[int, int] = {}  # the atom that asks for a concept to be detected
        self._decided_at: dict[tuple[int, int], None] = {}
        # These are empty once it has finished.
        self._undefined: list[tuple[Callable[[int, int], None], int, int]] = []
        self._postponed: list[tuple[list[int], int]] = []  # a body, and a concept that it implies
        self._disjuncts: list[tuple[list[int], int]] = []  # a body, and the concept of one of its heads
        self._decisions: list[tuple[int, int]] = []  # the latest of `_decided_at`
        atoms = self._implying, self._detecting, self._deciding, self._wanted, self._decided_at
        self.growing = *atoms, self._undefined, self._postponed, self._disjuncts, self._decisions

    def state(self, disjuncts: Iterable[int], body: Sequence[int] = (), last_head: int = NOTHING) -> None:
        """Wherever the atoms of `body` hold, so does one of the concepts, or else the atom `last_head`."""
        concepts, atoms = self._concepts, list(body)
        conditions, heads = list[int](), list[int]()
        for disjunct in self._flattened(disjuncts, -1):
            if disjunct == TOP:
                return
            (conditions if concepts.is_detectable(-disjunct) else heads).append(disjunct)
        if not heads and last_head == NOTHING:
            # ∀p.D is cheaper to enforce than its negation is to detect.
            heads = [each for each in conditions if self._is_data_universal(each)][:1]
            conditions = [each for each in conditions if each not in heads]
        needed = [-condition for condition in conditions]
        if len(heads) + (last_head != NOTHING) > 1:
            needed += [concepts.guard(-head) for head in heads]
        atoms += self._detecting_all(needed, body)
        if len(heads) == 1 and last_head == NOTHING:
            self._conclude([atom for atom in atoms if atom != THING], heads[0])
        else:
            self._program.clause(atoms, [*map(self.implying, sorted(heads, key=self._cost)), last_head])
            self._disjuncts += [(atoms, head) for head in heads if head > 0]

    def include(self, sub: int, sup: int) -> None:
        """State sub ⊑ sup. Most axioms are a name below a name or an existential, and need no analysis."""
        forms = self._forms
        if sub > TOP and sup > TOP and sub != sup and forms[sub].kind is Kind.NAME and forms[sup].kind is not Kind.AND:
            self._program.implication(self.detecting(sub), self.implying(sup))
        else:
            self.state([-sub, sup])

    def implying(self, concept: int) -> int:
        """An atom that implies the concept."""
        if concept not in self._implying:
            if concept > 0 and self._forms[concept].kind is Kind.NAME:
                return self.detecting(concept)
            self._implying[concept] = self._new_atom(self._define_implying, concept)
        return self._implying[concept]

    def detecting(self, concept: int, where: Sequence[int] = ()) -> int:
        """An atom that holds wherever the concept, which must be detectable, and the atoms `where` do."""
        if concept not in self._detecting:
            self._detecting[concept] = self._new_atom(self._define_detecting, concept)
            if self.guarded and self._forms[abs(concept)].parts:
                self._wanted[concept] = self._program.atom()
        if concept in self._wanted:
            self._program.clause(where, [self._wanted[concept]])
        return self._detecting[concept]

    def deciding(self, concept: int, trigger: int) -> int:
        """An atom that holds wherever both the concept and the atom `trigger` do. This costs a disjunction there."""
        if self._concepts.is_detectable(concept):
            return self.detecting(concept, [trigger])
        if concept not in self._deciding:
            self._deciding[concept] = self._program.atom()
        if (concept, trigger) not in self._decided_at:
            self._decided_at[concept, trigger] = None
            self._decisions.append((concept, trigger))
            self.state([-concept], [trigger], self._deciding[concept])
        return self._deciding[concept]

    def deciding_along(self, concept: int, source: int, role: int) -> int:
        """As `deciding`, for the neighbours by a role of the nodes that have the atom `source`."""
        if role in self._roles.data and concept == TOP:
            return VALUE
        trigger = THING
        if not self._concepts.is_detectable(concept) or (self.guarded and self._forms[abs(concept)].parts):
            trigger = self._program.atom()
            self._program.universals.append((source, role, trigger))
        return self.deciding(concept, trigger)

    def concepts_by_atom(self) -> dict[int, int]:
        return {
            atom: each for atoms in (self._implying, self._detecting, self._deciding) for each, atom in atoms.items()
        }

    def flush(self) -> None:
        """State what was put off so as not to recurse."""
        while self._postponed:
            body, concept = self._postponed.pop()
            self.state([concept], body)

    def finish(self) -> None:
        """Define the atoms that have been handed out, and those that their definitions need."""
        self.flush()
        while self._undefined:
            define, atom, concept = self._undefined.pop()
            define(atom, concept)
            self.flush()
            if atom % 256 == 0:
                poll()
        # A head that is noticed to hold already is no matter of choice.
        for body, concept in self._disjuncts:
            if concept in self._detecting and concept in self._implying:
                self._program.clause([*body, self._detecting[concept]], [self._implying[concept]])
        # What is stated outright need not be found out by refuting its negation.
        for concept, trigger in self._decisions:
            if concept in self._implying:
                guard = trigger if self.guarded else THING
                self._program.clause([self._implying[concept], guard], [self._deciding[concept]])
        self._disjuncts.clear()
        self._decisions.clear()

    def _detecting_all(self, concepts: Iterable[int], where: Sequence[int]) -> list[int]:
        return [self.detecting(conjunct, where) for conjunct in self._flattened(concepts, 1)]

    def _new_atom(self, define: Callable[[int, int], None], concept: int) -> int:
        atom = self._program.atom()
        self._undefined.append((define, atom, concept))
        return atom

    def _flattened(self, concepts: Iterable[int], sign: int) -> Iterator[int]:
        """The conjuncts (sign 1) or disjuncts (sign -1) of these concepts, at any depth."""
        stack = list(dict.fromkeys(concepts))[::-1]
        seen = {*stack}
        while stack:
            concept = stack.pop()
            if concept * sign > 0 and (form := self._forms[abs(concept)]).kind is Kind.AND:
                stack += (parts := [sign * part for part in form.parts if sign * part not in seen])
                seen.update(parts)
            elif concept != sign * TOP:
                yield concept

    def _is_data_universal(self, concept: int) -> bool:
        form = self._forms[abs(concept)]
        return concept < 0 and form.kind is Kind.AT_LEAST and form.symbol in self._roles.data and form.parts != (TOP,)

    def _cost(self, concept: int) -> int:
        """Heads that restrict are tried before those that make nodes."""
        kind = self._forms[abs(concept)].kind
        return 0 if concept < 0 else 2 if kind in (Kind.AT_LEAST, Kind.AND) else 1

    def _conclude(self, body: list[int], concept: int) -> None:
        for conjunct in self._flattened([concept], 1):
            form = self._forms[abs(conjunct)]
            if not body and conjunct < 0 and form.kind is Kind.AT_LEAST and form.bound == 1:
                self._define_implying(THING, conjunct)  # a range, which the kernel keeps with the role
            elif (
                conjunct != concept
                and conjunct < 0
                and (form.kind is Kind.AND or self._concepts.is_detectable(-conjunct))
            ):
                self._postponed.append((body, conjunct))
            else:
                self._program.clause(body, [self.implying(conjunct)])

    def _define_implying(self, atom: int, concept: int) -> None:
        program, form = self._program, self._forms[abs(concept)]
        if form.kind is Kind.RANGE:
            program.ranges.append((atom, form.symbol, concept < 0))
        elif form.kind is Kind.AT_LEAST:
            (self._define_at_least if concept > 0 else self._define_at_most)(atom, form)
        elif concept > 0 and form.kind is Kind.NOMINAL:
            program.nominals.append((atom, program.individual(form.symbol)))
        elif concept > 0 and form.kind is Kind.SELF:
            program.links.append((atom, form.symbol, ITSELF))
        else:
            self.state([concept], [atom])

    def _define_at_least(self, atom: int, form: Form) -> None:
        role, (filler,) = form.symbol, form.parts
        if form.bound == 1 and filler > 0 and self._forms[filler].kind is Kind.NOMINAL:
            self._program.links.append((atom, role, self._program.individual(self._forms[filler].symbol)))
            return
        is_data = role in self._roles.data
        self._program.at_least.append(
            (atom, form.bound, role, VALUE if is_data and filler == TOP else self.implying(filler))
        )

    def _define_at_most(self, atom: int, form: Form) -> None:
        role, (filler,) = form.symbol, form.parts
        if form.bound == 1:
            self._spread(atom, role, self.implying(-filler), owns_source=atom != THING)
        else:
            self._program.at_most.append((atom, form.bound - 1, role, self.deciding_along(filler, atom, role)))

    def _define_detecting(self, atom: int, concept: int) -> None:
        program, form = self._program, self._forms[abs(concept)]
        where = [self._wanted[concept]] if concept in self._wanted else []
        if form.kind is Kind.AND:
            for alternative in [concept] if concept > 0 else [-part for part in form.parts]:
                program.clause(where + self._detecting_all([alternative], where), [atom])
        elif form.kind is Kind.AT_LEAST:  # ∃r.C → A is C → ∀r⁻.A
            if where:
                reached, source = program.atom(), program.atom()
                self._spread(where[0], form.symbol, reached, owns_source=True, owns_target=True)
                program.clause([reached, self.deciding(form.parts[0], reached)], [source])
            else:
                source = self.deciding_along(form.parts[0], THING, form.symbol)
            self._spread(source, inverse(form.symbol), atom, owns_target=True)
        elif form.kind is Kind.NOMINAL:
            program.facts.append((program.individual(form.symbol), atom))
        elif form.kind is Kind.SELF:
            program.loops.append((form.symbol, atom))

    def _spread(
        self, source: int, role: int, target: int, *, owns_source: bool = False, owns_target: bool = False
    ) -> None:
        """source → ∀role.target, with an atom for each state of the role's automaton.

        An atom that means nothing but this restriction, or nothing but its result, can serve as a state itself.
        """
        program = self._program
        size, transitions, finals = self._automata.of(role)
        if size == 2 and len(transitions) == 1:
            program.universals.append((source, transitions[0][1], target))
            return
        sources, targets = {each[0] for each in transitions}, {each[2] for each in transitions}
        atoms = {state: target for state in finals if state not in sources or (owns_target and len(finals) == 1)}
        if owns_source or 0 not in targets:
            atoms[0] = source
        atoms |= {state: program.atom() for state in range(size) if state not in atoms}
        program.clause([source], [atoms[0]])
        for state in finals:
            program.clause([atoms[state]], [target])
        program.universals += [(atoms[state], step, atoms[successor]) for state, step, successor in transitions]
        if any(step == self._roles.to_hub for _, step, _ in transitions):
            hub = self._table.named(m.AnonymousIndividual, internal("hub"))
            if hub not in program.individuals:
                program.links.append((THING, self._roles.to_hub, program.individual(hub)))
