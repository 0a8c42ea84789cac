"""Tables written as text, and what a mapping makes of them."""

import io

import surnia
from tests.support import EX, document


def mapping(*pairs):
    """From targets, each followed by its source."""
    blocks = (
        f"mappingId m{number}\ntarget {target}\nsource {source}\n"
        for number, (target, source) in enumerate(zip(pairs[::2], pairs[1::2], strict=True))
    )
    return f"[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[\n" + "\n".join(blocks) + "]]\n"


def saved(folder, content, name="t.csv"):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def reasoner(*pairs, axioms="", **options):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), mapping=io.StringIO(mapping(*pairs)), **options)


def shown(term):
    """A local name, a text in quotes, or a lexical form with its datatype's local name."""
    if term is None or not hasattr(term, "datatype"):
        return term and f":{term.removeprefix(EX)}"
    return f"{term}^{term.datatype.split('#')[-1]}" if term.datatype else f'"{term}"'


def answers(reasoner, query):
    rows = [" ".join(str(shown(term)) for term in row) for row in reasoner.query(query)]
    return rows if "ORDER BY" in query else sorted(rows)


def column(folder, cells, target="{v}", **options):
    """The term for each cell of a CSV file's column, or None."""
    lines = (f'{number},"{cell}"\n' for number, cell in enumerate(cells))
    table = surnia.Table(saved(folder, "id,v\n" + "".join(lines)), **options)
    over = reasoner(f":r{{id}} :id {{id}} ; :v {target} .", "SELECT * FROM t", tables={"t": table})
    return [shown(v) for _, v in over.query("SELECT ?id ?v { ?r :id ?id OPTIONAL { ?r :v ?v } } ORDER BY ?id")]


def rows(source, name="t"):
    """The values of a table's own columns."""
    from surnia.sql.connecting import connect
    from surnia.sql.dialect import quoted

    database = connect(tables={name: source})
    return database.execute(f"SELECT {', '.join(map(quoted, database.table(name).visible))} FROM {name}")
