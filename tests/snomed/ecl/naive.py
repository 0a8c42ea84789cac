"""Random releases, and random constraints with their answers by the definitions, in sets of Python's.

Text and answer are made together, so nothing here depends on the parser.
"""

import operator
import re
from decimal import Decimal
from fnmatch import fnmatchcase

from surnia.snomed import identifiers as sct
from tests.snomed.support import write_release

MODULES, TIMES = (sct.CORE_MODULE, 990001), (20240101, 20250101, 20260101, "")
WORDS = ("heart", "Heat", "ear", "lung", "(disorder)", "x-ray")
VALUES = ("#1", "#1.0", "#2.5", "#-3", "#10", '"a"', '"A"', '"a b"', "true", "false")
ORDERS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
LONG = {
    "<": "descendantOf",
    "<<": "descendantOrSelfOf",
    "<!": "childOf",
    "<<!": "childOrSelfOf",
    "!!>": "top",
    ">": "ancestorOf",
    ">>": "ancestorOrSelfOf",
    ">!": "parentOf",
    ">>!": "parentOrSelfOf",
    "!!<": "bottom",
    "^": "memberOf",
    "^R": "refsetContainingAny",
    "*": "ANY",
    "R": "reverseOf",
    "!=": "not =",
    ",": "and",
}


class World:
    def __init__(self, chance, size=16):
        self.chance, pick = chance, chance.choice
        self.ids = chance.sample([*range(100_000, 100_100), *range(10**17, 10**17 + 9)], size)
        active = self.ids[:-3]
        self.types, self.sets = chance.sample(active, 3), [*chance.sample(active, 2), 990002]
        self.links = [sct.SAME_AS, sct.WAS_A]

        def rows(count, first, make):
            common = lambda: {"active": int(chance.random() < 0.85), "moduleId": pick(MODULES)}  # noqa: E731
            return [{"id": first + n, "effectiveTime": pick(TIMES), **common(), **make()} for n in range(count)]

        def is_a():
            child = chance.randrange(1, len(active))
            return {"sourceId": active[child], "destinationId": pick(active[:child]), "typeId": sct.IS_A}

        def attribute(**value):
            group = pick((0, 1, 1, 2, 7))
            return {"sourceId": pick(active[::2]), "typeId": pick(self.types), "relationshipGroup": group, **value}

        def description():
            term, kind = " ".join(chance.sample(WORDS, 2)), pick((sct.SYNONYM, sct.FULLY_SPECIFIED_NAME))
            return {"conceptId": pick(self.ids), "term": term, "typeId": kind, "languageCode": pick(("en", "sv"))}

        def language():
            dialect, acceptability = sct.DIALECTS[pick(("en-us", "en-gb"))], pick((sct.PREFERRED, sct.ACCEPTABLE))
            described = 500_000 + chance.randrange(40)
            return {"refsetId": dialect, "referencedComponentId": described, "acceptabilityId": acceptability}

        def association():
            source, target = pick(self.ids[-5:]), pick(self.ids)
            return {"refsetId": pick(self.links), "referencedComponentId": source, "targetComponentId": target}

        concepts = rows(size, 0, lambda: {"definitionStatusId": pick((sct.PRIMITIVE, sct.DEFINED))})
        self.tables = {
            "concept": [
                {**row, "id": c, "active": int(c in active)} for c, row in zip(self.ids, concepts, strict=True)
            ],
            "relationship": rows(22, 200_000, is_a) + rows(45, 300_000, lambda: attribute(destinationId=pick(active))),
            "concrete_value": rows(20, 400_000, lambda: attribute(value=pick(VALUES))),
            "description": rows(40, 500_000, description),
            "language": rows(50, 0, language),
            "simple": rows(16, 100, lambda: {"refsetId": pick(self.sets), "referencedComponentId": pick(self.ids)}),
            "association": rows(12, 200, association),
        }
        self.all, self.active = set(self.ids), set(active)
        self.rows = {
            (row["sourceId"], row["typeId"], row.get("destinationId") or row["value"], row.get("relationshipGroup", 0))
            for row in self.tables["relationship"] + self.tables["concrete_value"]
            if row["active"]
        }

    def write(self, path):
        return write_release(path, **self.tables)

    def spelled(self, symbol):
        return f" {LONG.get(symbol, symbol)} " if self.chance.random() < 0.3 else f" {symbol}"

    def expression(self, depth):
        text, found = self.sub(depth)
        match self.chance.choice(("sub", ":", ":", ":", ".", "AND", "OR", "MINUS") if depth else ("sub",)):
            case ":":
                refinement, holds = self.refinement(depth - 1, None)
                return f"{text}:{refinement}", {c for c in found & self.active if holds(c, None)}
            case ".":
                for _ in range(self.chance.choice((1, 1, 2))):
                    name, types = self.name()
                    text += f".{name}"
                    found = {v for s, t, v, _ in self.rows if s in found and t in types and v in self.all}
            case "AND" | "OR" | "MINUS" as word:
                for _ in range(1 if word == "MINUS" else self.chance.choice((1, 2))):
                    other, more = self.sub(depth - 1)
                    text += f" {word} {other}"
                    found = {"AND": found & more, "OR": found | more, "MINUS": found - more}[word]
        return text, found

    def sub(self, depth):
        text, found = self.focus(depth)
        if self.chance.random() < 0.6:
            symbol = self.chance.choice(list(LONG)[:10])
            text, found = self.spelled(symbol) + text, self.hierarchy(symbol, found)
        for letter, table, key in (("C", "concept", "id"), ("D", "description", "conceptId")):
            if self.chance.random() < 0.08:
                filters, rows = self.filters(table, self.tables[table])
                text, found = f"{text} {{{{ {letter} {filters} }}}}", found & {row[key] for row in rows}
        if self.chance.random() < 0.05:
            profile, links = self.chance.choice((("-MIN", self.links[:1]), ("_mod", self.links), ("", self.links)))
            rows = (r for r in self.tables["association"] if r["active"] and r["refsetId"] in links)
            text += f" {{{{ + HISTORY{profile} }}}}"
            found = found | {row["referencedComponentId"] for row in rows if row["targetComponentId"] in found}
        return text, found

    def focus(self, depth):
        concept, members = self.chance.choice(self.ids), self.tables["simple"] + self.tables["association"]
        match self.chance.choice(("id", "id", "id", "*", "*", "()", "()", "^", "^R", "[]")):
            case "*":
                return self.spelled("*"), self.all
            case "()" if depth:
                text, found = self.expression(depth - 1)
                return f"({text})", found
            case "^":
                chosen = self.chance.sample(self.sets + self.links, 2)
                filters, rows = self.member_filters([row for row in members if row["refsetId"] in chosen])
                text = f"{self.spelled('^')}({chosen[0]} OR {chosen[1]}){filters}"
                return text, {row["referencedComponentId"] for row in rows}
            case "^R":
                filters, rows = self.member_filters([r for r in members if r["referencedComponentId"] == concept])
                return f"{self.spelled('^R')} {concept}{filters}", {row["refsetId"] for row in rows} & self.all
            case "[]":
                rows = [row for row in self.tables["association"] if row["referencedComponentId"] != concept]
                text = f"(^[targetComponentId] * {{{{ M referencedComponentId != {concept} }}}} AND *)"
                return text, {row["targetComponentId"] for row in rows if row["active"]}
        return f" {concept}" + self.chance.choice(("", " |a (term) = {|", "/* ) */")), {concept}

    def hierarchy(self, symbol, concepts):
        if symbol in ("!!>", "!!<"):
            beyond = ">" if symbol == "!!>" else "<"
            return {c for c in concepts if not self.hierarchy(beyond, {c}) & concepts}
        steps = [(v, s) if symbol[0] == "<" else (s, v) for s, t, v, _ in self.rows if t == sct.IS_A]
        found = {b for a, b in steps if a in concepts}
        while "!" not in symbol and (more := {b for a, b in steps if a in found} - found):
            found |= more
        return found | concepts if symbol[:2] in ("<<", ">>") else found

    def name(self):
        first, second = self.chance.sample(self.types, 2)
        return self.chance.choice(
            (
                (f" {first}", {first}),
                (f"({first} OR {second})", {first, second}),
                (f"<<{first}", self.hierarchy("<<", {first})),
                (self.spelled("*"), set(self.types)),
                (f" {sct.IS_A}", {sct.IS_A}),
            )
        )

    def cardinality(self):
        least, most = self.chance.choice(((1, 99), (1, 99), (0, 0), (0, 1), (1, 1), (2, 99), (2, 3), (0, 99)))
        if (least, most) == (1, 99):
            return "", range(1, 99)
        to, many = self.chance.choice((("..", "*"), (" to ", "many")))
        return f"[{least}{to}{many if most == 99 else most}]", range(least, most + 1)

    def refinement(self, depth, reverse):
        """`reverse` is None outside braces, and else the directions of their attributes."""
        if self.chance.random() < 0.3:
            (one, first), (other, second) = self.refinement(0, reverse), self.refinement(depth, reverse)
            word, join = self.chance.choice(((self.spelled(","), all), (" OR ", any)))
            return f"({one}{word}{other})", lambda c, g: join((first(c, g), second(c, g)))
        counts, allowed = self.cardinality()
        if reverse is None and self.chance.random() < 0.35:
            text, holds = self.refinement(depth, self.chance.choice(([False], [False], [True], [False, True])))
            ends = [0] * ("→" in text) + [2] * ("←" in text)
            text = text.replace("→", "").replace("←", "")
            groups = lambda c: {(r[0], r[3]) for r in self.rows if r[3] and c in (r[at] for at in ends)}  # noqa: E731
            return f"{counts}{{{text}}}", lambda c, _: sum(holds(c, group) for group in groups(c)) in allowed
        is_reversed = self.chance.random() < 0.2 if reverse is None else self.chance.choice(reverse)
        mark = "" if reverse is None else "→←"[is_reversed]  # for the braces around it
        (name, types), (value, fits) = self.name(), self.value(depth)

        def holds(concept, group):
            rows = [(s, v) for s, t, v, g in self.rows if t in types and group in (None, (s, g))]
            if not is_reversed:
                return sum(s == concept and fits(v) for s, v in rows) in allowed
            sources = [s for s, v in rows if v == concept and fits(s)]
            return len(sources if group else set(sources)) in allowed

        return f"{mark}{counts}{self.spelled('R') if is_reversed else ''}{name}{value}", holds

    def value(self, depth):
        symbol = self.chance.choice(("=", "=", "!="))
        sign, is_equal = self.spelled(symbol), symbol == "="
        match self.chance.choice(("concept", "concept", "concept", "*", "#", '"', "true")):
            case "*":
                return f"{sign}*", lambda v: is_equal
            case "#":
                symbol, number = self.chance.choice(list(ORDERS)), Decimal(self.chance.choice(("1", "2.50", "-3")))
                return f" {symbol} #{number}", lambda v: str(v)[0] == "#" and ORDERS[symbol](Decimal(v[1:]), number)
            case '"':
                return f'{sign}("a" "b")', lambda v: str(v)[0] == '"' and (v == '"a"') == is_equal
            case "true":
                return f"{sign}TRUE", lambda v: v in ("true", "false") and (v == "true") == is_equal
        text, found = self.sub(depth)
        return f"{sign}({text} AND *)", lambda v: v in self.all and (v in found) == is_equal

    def member_filters(self, rows):
        if self.chance.random() < 0.6:
            return "", [row for row in rows if row["active"]]
        filters, rows = self.filters("member", rows)
        return f" {{{{ M {filters} }}}}", rows

    def filters(self, table, rows):
        pick, texts = self.chance.choice, []
        own = {"concept": ["definitionStatus"], "description": ["term", "wild", "type", "language", "dialect", "id"]}
        fields = self.chance.sample(["moduleId", "effectiveTime", "active", *own.get(table, []) * 2], pick((1, 2)))
        for field in fields:
            symbol = pick(list(ORDERS)) if field == "effectiveTime" else pick(("=", "=", "!="))
            value, holds = self.filter(field, "=" if symbol == "!=" else symbol)
            texts.append(f"{'term' if field == 'wild' else field} {symbol} {value}")
            rows = [row for row in rows if holds(row) != (symbol == "!=")]
        return ", ".join(texts), [row for row in rows if row["active"] or "active" in fields or table == "concept"]

    def filter(self, field, symbol):
        pick = self.chance.choice
        match field:
            case "moduleId":
                return (module := pick(MODULES)), lambda row: row["moduleId"] == module
            case "effectiveTime":
                time = pick(TIMES if symbol == "=" else TIMES[:3])
                comparable = lambda row: symbol == "=" or row["effectiveTime"] != ""  # noqa: E731
                return f'"{time}"', lambda row: comparable(row) and ORDERS[symbol](row["effectiveTime"], time)
            case "active":
                text, allowed = pick((("1", [1]), ("false", [0]), ("*", [0, 1])))
                return text, lambda row: row["active"] in allowed
            case "definitionStatus":
                return "defined", lambda row: row["definitionStatusId"] == sct.DEFINED
            case "type":
                return pick(("syn", "synonym")), lambda row: row["typeId"] == sct.SYNONYM
            case "language":
                return "(SV da)", lambda row: row["languageCode"] == "sv"
            case "id":
                return "(500001 500002 500003)", lambda row: 500_001 <= row["id"] <= 500_003
            case "wild":
                pattern = pick(("hea*", "*ear*", "heart lung", "*(disorder)", "h*t *g"))
                return f'wild:"{pattern}"', lambda row: fnmatchcase(row["term"].lower(), pattern)
            case "term":
                prefixes = self.chance.sample(("hea", "ear", "LUNG", "dis", "ray", "heart"), pick((1, 1, 2)))
                words = lambda row: re.findall("[a-z]+", row["term"].lower())  # noqa: E731
                holds = lambda row: all(any(w.startswith(p.lower()) for w in words(row)) for p in prefixes)  # noqa: E731
                return f'"{" ".join(prefixes)}"', holds
        wanted = {(sct.DIALECTS["en-us"], sct.PREFERRED), (sct.DIALECTS["en-gb"], sct.ACCEPTABLE)}
        members = (row for row in self.tables["language"] if row["active"])
        described = {r["referencedComponentId"] for r in members if (r["refsetId"], r["acceptabilityId"]) in wanted}
        return "(en-us en-gb (accept)) (prefer)", lambda row: row["id"] in described
