"""A counter-model in words, and as a picture."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from surnia import model as m
from surnia.drawing import Edge, Node, Picture
from surnia.explain.countermodel.model_view import ModelView
from surnia.explain.presentation import Block, Row, speller
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.reasoning.entailment.anonymous import has_anonymous
from surnia.results.wording import counted

_MOST_CLASSES, _MOST_DRAWN, _MOST_FACTS = 6, 4, 12  # of one element
_MOST_LACKING = 3


class Outline:
    def __init__(
        self, view: ModelView | None, axiom: m.Axiom, reasons: Sequence[Reason], names: Names, notation: str
    ) -> None:
        self._view, self._axiom, self._reasons, self._table = view, axiom, reasons, names.table
        self._spell, self._is_dl = speller(names, notation), notation == "dl"

    def blocks(self) -> list[Block]:
        blocks = [Block(0, "not entailed"), Block(0, f"{self._spell(self._axiom)} {self._verdict()}")]
        if view := self._view:
            blocks += self._failure(view)
            for element in view.shown:
                blocks.append(Block(1, self._title(view, element), list(self._rows(view, element))))
            blocks.append(Block(0, " ".join(self._remarks(view))))
        return blocks

    def picture(self) -> Picture:
        caption, view = f"{self._spell(self._axiom)} {self._verdict()}", self._view
        if not view:
            return Picture([Node(0, [caption])], [])
        nodes, labels = [], defaultdict(list)
        for element in view.shown:
            specific, general = (list(map(self._text, each)) for each in view.classes[element])
            values = [f"{role} {value}" for role, value in self._values(view, element)]
            lines = [self._title(view, element), *_some(specific, _MOST_DRAWN), *_some(values, _MOST_DRAWN)]
            if hidden := sum(target not in view.shown for _, target in view.links[element]):
                lines.append(f"({counted(hidden, 'link')} not shown)")
            nodes.append(Node(element, lines, element in view.witnesses, ", ".join(specific + general)))
            for role, target in view.links[element]:
                if target in view.shown:
                    labels[element, target].append(self._text(role))
        edges = [Edge(*ends, ", ".join(_some(roles, _MOST_DRAWN))) for ends, roles in labels.items()]
        blockers = [ends for ends in view.found.graph.blockers.items() if set(ends) <= set(view.shown)]
        return Picture(
            nodes, edges + [Edge(*ends, "continues like", dashed=True) for ends in blockers], caption=caption
        )

    def _verdict(self) -> str:
        if not self._view:
            return "was not proved, but no model in which it is false was found within the effort allowed"
        found = self._view.found
        if found.only_infinite:
            return "is false only in infinite models, such as one with this pattern"
        if not found.finite and found.graph.blockers:
            return "is false in an infinite model with this pattern; no finite one was found"
        if not found.finite:
            return "is false in a model with this pattern, which could not be completed and verified"
        size = counted(found.structure.size, "element")
        return f"is false in this model of {'what could be used of ' * bool(self._reasons)}the ontology ({size})"

    def _failure(self, view: ModelView) -> Iterator[Block]:
        """How the axiom fails, where the subsumption that it comes to says that in the ontology's own words."""
        sub, sup, given = view.found.question
        sub_term, sup_term = self._table.term(sub), self._table.term(sup)
        if has_anonymous(self._axiom) or not view.witnesses:
            return
        who = " and ".join(map(view.name, view.witnesses))
        is_plain = isinstance(self._axiom, m.ClassAxiom | m.ObjectPropertyDomain | m.DataPropertyDomain)
        if isinstance(self._axiom, m.ClassAssertion):
            words = f"{view.name(view.witnesses[0])} is not in {self._spell(sup_term)}"
        elif not is_plain or given:
            yield Block(1, f"it fails at {who}")
            return
        elif sup_term == m.NOTHING:
            words = f"{who} is in {self._spell(sub_term)}"
        else:
            words = f"{who} is in {self._spell(sub_term)}, but not in {self._spell(sup_term)}"
        rows = [Row("-", self._text(part)) for part in view.lacking()[:_MOST_LACKING]]
        yield Block(1, words + ", as it is not in" * bool(rows), rows)

    def _title(self, view: ModelView, element: int) -> str:
        others = map(self._text, view.individuals.get(element, [])[1:])
        return " = ".join(_some([view.name(element), *others], _MOST_DRAWN))

    def _rows(self, view: ModelView, element: int) -> Iterator[Row]:
        specific, general = (list(map(self._text, each)) for each in view.classes[element])
        name, also = view.name(element), ", ".join(_some(general, _MOST_CLASSES))
        classes = (" ⊓ " if self._is_dl else ", ").join(_some(specific, _MOST_CLASSES) or [self._spell(m.THING)])
        yield Row("-", f"{name} : {classes}" if self._is_dl else f"Type {classes}", also and f"and so {also}")
        links = sorted(view.links[element], key=lambda link: link[1] not in view.shown)
        facts = [(self._text(role), view.name(target)) for role, target in links] + self._values(view, element)
        spelt = [f"{role}({name}, {value})" if self._is_dl else f"{role} {value}" for role, value in facts]
        yield from (Row("-", each) for each in _some(spelt, _MOST_FACTS))
        if (blocker := view.found.graph.blockers.get(element)) is not None:
            yield Row("-", "", f"continues like {view.name(blocker)}, with new elements")

    def _values(self, view: ModelView, element: int) -> list[tuple[str, str]]:
        own = [(role, value) for x, role, value in view.found.graph.values if x == element]
        return [(self._text(role), self._text(value) if value >= 0 else "(some value)") for role, value in own]

    def _remarks(self, view: ModelView) -> Iterator[str]:
        found = view.found
        if found.finite:
            unmet = f" but {found.unmet:,} that the reasoner set aside" * bool(found.unmet)
            yield f"The model checker has verified every axiom{unmet}."
        elif self._reasons:
            yield "It takes no account of what the reasoner set aside."
        if hidden := found.structure.size - len(view.shown):
            yield f"The JSON form has the other {counted(hidden, 'element')}."
        yield "Links that the axioms about properties imply are not listed."

    def _text(self, term: int) -> str:
        return self._spell(self._table.term(term))


def _some(texts: list[str], most: int) -> list[str]:
    return texts if len(texts) <= most + 1 else [*texts[:most], f"({len(texts) - most:,} more)"]
