"""Which axioms the tableau can take: those of OWL 2 DL, and DL-safe rules without built-ins."""

from __future__ import annotations

from surnia import model as m
from surnia.dl.rules import why_unusable
from surnia.errors import UnknownAnswerError
from surnia.model.arrays import Ids, is_among, joined
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.profiles.restrictions import global_violations

_TAKE_ANY_ROLE = (
    *(m.ObjectSomeValuesFrom, m.ObjectAllValuesFrom, m.ObjectHasValue, m.ObjectInverseOf),
    *(m.ObjectPropertyDomain, m.ObjectPropertyRange, m.Assertion),
)


def unusable_axioms(table: TermTable, axioms: Ids) -> dict[int, str]:
    """The bare logical axioms to set aside, each with the cause."""
    store = AxiomStore(table, [Document(None, axioms=axioms)])
    causes = {each.axiom: each.cause for each in global_violations(store, RoleHierarchy(table, axioms))}
    for rule in table.only(axioms, m.DLSafeRule).tolist():
        if cause := why_unusable(table, rule):
            causes[rule] = cause
    return causes


def require_dl(table: TermTable, axioms: Ids, asked: Ids) -> None:
    """Raise unless all the axioms are usable, also beside the class expressions among `asked`."""
    expressions = table.only(asked, m.ClassExpression)
    if causes := unusable_axioms(table, joined(axioms, table.make_all(m.SubClassOf, expressions, expressions))):
        raise UnknownAnswerError(f"the question is outside OWL 2 DL: {next(iter(causes.values()))}")


def may_be_unusable(table: TermTable, terms: Ids, non_simple: Ids) -> bool:
    """A quick test of some terms, with all their parts, that leave the role box as it is and are no rules."""
    terms = table.only(terms, m.Term)
    arguments = table.all_arguments(terms[~table.are(terms, *_TAKE_ANY_ROLE)])[1]
    return bool(
        is_among(arguments, non_simple).any()
        or table.intern(m.TOP_DATA_PROPERTY) in terms
        or (table.arity(table.only(terms, m.DataSomeValuesFrom, m.DataAllValuesFrom)) > 2).any()
    )
