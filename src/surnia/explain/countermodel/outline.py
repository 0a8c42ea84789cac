"""A counter-model in words, and as a picture."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from surnia import model as m
from surnia.drawing import Edge, Node, Picture
from surnia.explain.countermodel.model_view import Element, ModelView
from surnia.explain.presentation import Block, Row, speller
from surnia.model.names import Names
from surnia.reasoning.entailment.anonymous import has_anonymous
from surnia.results.wording import counted

_MOST_CLASSES, _MOST_DRAWN, _MOST_FACTS = 6, 4, 12  # of one element
_MOST_LACKING = 3


class Outline:
    def __init__(self, view: ModelView | None, axiom: m.Axiom, complete: bool, names: Names, notation: str) -> None:
        self._view, self._axiom, self._is_complete = view, axiom, complete
        self._spell, self._is_dl = speller(names, notation), notation == "dl"
        self._caption = f"{self._spell(axiom)} {self._verdict()}"

    def blocks(self) -> list[Block]:
        blocks = [Block(0, "not entailed"), Block(0, self._caption)]
        if view := self._view:
            if view.witnesses and not has_anonymous(self._axiom):
                blocks.append(self._failure(view))
            blocks += [Block(1, self._title(view, x), list(self._rows(view, x))) for x in view.shown]
            blocks.append(Block(0, " ".join(self._remarks(view))))
        return blocks

    def picture(self) -> Picture:
        if not (view := self._view):
            return Picture([Node(0, [self._caption])], [])
        nodes, labels = [], defaultdict(list)
        for x, element in view.shown.items():
            classes = list(map(self._spell, element.specific))
            values = [f"{role} {value}" for role, value in self._values(element)]
            lines = [self._title(view, x), *_some(classes, _MOST_DRAWN), *_some(values, _MOST_DRAWN)]
            if hidden := sum(target not in view.shown for _, target in element.links):
                lines.append(f"({counted(hidden, 'link')} not shown)")
            nodes.append(Node(x, lines, x in view.witnesses, ", ".join([*classes, *map(self._spell, element.general)])))
            for role, target in element.links:
                if target in view.shown:
                    labels[x, target].append(self._spell(role))
        edges = [Edge(*ends, ", ".join(_some(roles, _MOST_DRAWN))) for ends, roles in labels.items()]
        edges += [
            Edge(*ends, "continues like", dashed=True) for ends in view.blockers.items() if {*ends} <= {*view.shown}
        ]
        return Picture(nodes, edges, caption=self._caption)

    def _verdict(self) -> str:
        if not (view := self._view):
            return "was not proved, but no model in which it is false was found within the effort allowed"
        if view.only_infinite:
            return "is false only in infinite models, such as one with this pattern"
        if not view.finite and view.blockers:
            return "is false in an infinite model with this pattern; no finite one was found"
        if not view.finite:
            return "is false in a model with this pattern, which could not be completed and verified"
        what = "the ontology" if self._is_complete else "what could be used of the ontology"
        return f"is false in this model of {what} ({counted(len(view.names), 'element')})"

    def _failure(self, view: ModelView) -> Block:
        """How the axiom fails, where the subsumption that it comes to says that in the ontology's own words."""
        who = " and ".join(view.names[x] for x in view.witnesses)
        is_plain = isinstance(self._axiom, m.ClassAxiom | m.ObjectPropertyDomain | m.DataPropertyDomain)
        if isinstance(self._axiom, m.ClassAssertion):
            words = f"{view.names[view.witnesses[0]]} is not in {self._spell(view.sup)}"
        elif not is_plain or view.assumes:
            return Block(1, f"it fails at {who}")
        elif view.sup == m.NOTHING:
            words = f"{who} is in {self._spell(view.sub)}"
        else:
            words = f"{who} is in {self._spell(view.sub)}, but not in {self._spell(view.sup)}"
        rows = [Row("-", self._spell(part)) for part in view.lacking[:_MOST_LACKING]]
        return Block(1, f"{words}, as it is not in" if rows else words, rows)

    def _title(self, view: ModelView, x: int) -> str:
        return " = ".join(_some([view.names[x], *map(self._spell, view.shown[x].synonyms)], _MOST_DRAWN))

    def _rows(self, view: ModelView, x: int) -> Iterator[Row]:
        name, element = view.names[x], view.shown[x]
        also = ", ".join(_some(list(map(self._spell, element.general)), _MOST_CLASSES))
        specific = _some(list(map(self._spell, element.specific or [m.THING])), _MOST_CLASSES)
        classes = f"{name} : {' ⊓ '.join(specific)}" if self._is_dl else f"Type {', '.join(specific)}"
        yield Row("-", classes, also and f"and so {also}")
        links = sorted(element.links, key=lambda link: link[1] not in view.shown)
        facts = [(self._spell(role), view.names[target]) for role, target in links] + self._values(element)
        spelt = [f"{role}({name}, {value})" if self._is_dl else f"{role} {value}" for role, value in facts]
        yield from (Row("-", each) for each in _some(spelt, _MOST_FACTS))
        if x in view.blockers:
            yield Row("-", "", f"continues like {view.names[view.blockers[x]]}, with new elements")

    def _values(self, element: Element) -> list[tuple[str, str]]:
        return [(self._spell(role), self._spell(value) if value else "(some value)") for role, value in element.values]

    def _remarks(self, view: ModelView) -> Iterator[str]:
        if view.finite:
            unmet = f" but {view.unmet:,} that the reasoner set aside" if view.unmet else ""
            yield f"The model checker has verified every axiom{unmet}."
        elif not self._is_complete:
            yield "It takes no account of what the reasoner set aside."
        if hidden := len(view.names) - len(view.shown):
            yield f"The JSON form has the other {counted(hidden, 'element')}."
        yield "Links that the axioms about properties imply are not listed."


def _some(texts: list[str], most: int) -> list[str]:
    return texts if len(texts) <= most + 1 else [*texts[:most], f"({len(texts) - most:,} more)"]
