"""Small terminologies for the tests of the normal form: written in a short notation, or random."""

import io
import random
import re
from collections import defaultdict
from typing import NamedTuple

import surnia
from surnia.snomed import identifiers as sct
from tests.snomed.support import write_release

G = f":{sct.ROLE_GROUP}"


def owl(text):
    """Functional syntax, from a notation in which 1=2 is an attribute, 1=#2 a number, {...} a group, [...] an
    intersection, and 1 < 2 or 1 == 2 an axiom. Other lines are functional syntax already, but for the colons."""
    lines = []
    for line in filter(None, map(str.strip, re.split("[;\n]", text))):
        line = re.sub(
            r"(.*) (<|==) (.*)",
            lambda m: f"{'SubClassOf' if m[2] == '<' else 'EquivalentClasses'}({m[1]} {m[3]})",
            line,
        )
        line = re.sub(r"(\d+)=#([-\d.]+)", r'DataHasValue(\1 "\2"^^xsd:decimal)', line)
        line = re.sub(r"(\d+)=(\d+)", r"ObjectSomeValuesFrom(\1 \2)", line)
        line = re.sub(r"(?<=[ (\[{])(\d+)(?=[ )\]}])", r":\1", line)
        line = line.replace("{", f"ObjectSomeValuesFrom({G} [").replace("}", "])")
        line = re.sub(r"\[(\w+\([^()]*\)|:\d+)\]", r"\1", line)
        lines.append(line.replace("[", "ObjectIntersectionOf(").replace("]", ")"))
    return lines


def reasoner_of(text, **options):
    """Of an OWL file, and so without published rows."""
    document = "\n".join([f"Prefix(:=<{sct.NAMESPACE}>) Ontology(", *owl(text), ")"])
    return surnia.Reasoner(surnia.load(io.StringIO(document)), **options)


def release(path, text, rows=(), inactive=(), **more):
    """Every number in the axioms is a concept. A row is `id source type target group`, after a - if inactive."""
    axioms = owl(text)
    subjects = [re.search(r":(\d+)", axiom)[1] for axiom in axioms]
    concepts = {int(each) for axiom in axioms for each in re.findall(r":(\d+)", axiom)} | set(inactive)
    tables = defaultdict(list, {name: list(each) for name, each in more.items()})
    tables["concept"] += [{"id": each, "active": int(each not in inactive)} for each in sorted(concepts)]
    tables["owl"] += [
        {"id": f"axiom-{number}", "referencedComponentId": subject, "owlExpression": axiom}
        for number, (subject, axiom) in enumerate(zip(subjects, axioms, strict=True))
    ]
    for row in rows:
        id, source, type, target, group, *more = row.lstrip("-").replace("isa", str(sct.IS_A)).split()
        cells = {"id": id, "active": int(row[0] != "-"), "sourceId": source, "typeId": type, "relationshipGroup": group}
        table, column = ("relationship", "destinationId") if target.isdigit() else ("concrete_value", "value")
        tables[table].append({**cells, column: target, **dict(each.split("=") for each in more)})
    return write_release(path, **tables)


def spelled(rows):
    """As `release` takes them, with `new` for an empty id."""
    return [
        f"{'' if row.active else '-'}{row.id or 'new'} {row.source} {'isa' if row.type == sct.IS_A else row.type} "
        f"{row.destination or row.value} {row.group}"
        for row in rows
    ]


def groups_in(rows):
    """For each source, its groups as (whether numbered, attributes). Each row of group 0 is one. Is-a is left out."""
    members = defaultdict(set)
    for number, row in enumerate(rows):
        if row.type != sct.IS_A:
            members[row.source, row.group or -number - 1].add((row.type, row.destination or row.value))
    groups = defaultdict(list)
    for (source, number), attributes in members.items():
        groups[source].append((number > 0, frozenset(attributes)))
    return groups


class Terminology(NamedTuple):
    classes: list
    lines: list  # the axioms, in the short notation
    own: dict  # each concept's groups, as `groups_in` has them
    chains: list  # (t, u, r) for t ∘ u ⊑ r


UNGROUPED, GROUPED, NUMERIC = (901, 902, 903), (911, 912, 913, 914), (921, 922)
_CHAINS = [(901, 901, 901), (902, 902, 902), (911, 901, 911), (912, 902, 912), (913, 901, 914), (903, 902, 903)]
_INCLUSIONS = [(902, 901), (903, 901), (912, 911), (913, 911), (914, 912)]


def random_terminology(seed, size=16, first=100):
    """Its first classes are values, which the later ones are defined by. A few axioms point the other way."""
    chance, classes = random.Random(seed), list(range(first, first + size))
    chains = chance.sample(_CHAINS, chance.randint(0, 4))
    lines = [
        f"TransitiveObjectProperty({r})" if t == u else f"SubObjectPropertyOf(ObjectPropertyChain({t} {u}) {r})"
        for t, u, r in chains
    ]
    lines += [f"SubObjectPropertyOf({a} {b})" for a, b in chance.sample(_INCLUSIONS, chance.randint(0, 3))]
    lines += [f"SubObjectPropertyOf({each} 900)" for each in (*UNGROUPED, *GROUPED)]
    lines += ["SubDataPropertyOf(922 921)", *(["ReflexiveObjectProperty(902)"] if chance.random() < 0.2 else [])]

    def definition(number):
        values = classes if chance.random() < 0.05 else classes[: min(number, size // 2)]
        groups = [(False, {(chance.choice(UNGROUPED), chance.choice(values))}) for _ in range(chance.randint(0, 2))]
        for _ in range(chance.randint(0, 3) if number >= size // 2 else 0):
            members = {(chance.choice(GROUPED), chance.choice(values)) for _ in range(chance.randint(1, 3))}
            number_too = {(chance.choice(NUMERIC), chance.choice(["#1", "#1.0", "#2.5"]))}
            groups.append((True, members | number_too if chance.random() < 0.2 else members))
        parents = chance.sample(classes[:number], min(number, chance.choice([1, 1, 2])))
        parts = [
            ("{%s}" if numbered else "%s") % " ".join(f"{r}={c}" for r, c in sorted(each)) for numbered, each in groups
        ]
        conjuncts = list(dict.fromkeys([*map(str, parents), *parts]))
        return [(numbered, frozenset(each)) for numbered, each in groups], f"[{' '.join(conjuncts)}]"

    own = defaultdict(list)
    for number, concept in list(enumerate(classes))[1:]:
        for _ in range(chance.choice([1, 1, 1, 2])):
            groups, text = definition(number)
            own[concept] += groups
            lines.append(f"{concept} {'==' if chance.random() < (0.4 if groups else 0.05) else '<'} {text}")
        if chance.random() < 0.1 and " " in (text := definition(number)[1]):
            lines.append(f"{text} < {concept}")
    return Terminology(classes, lines, own, chains)
