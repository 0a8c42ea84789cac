"""The shell's edits: making them, taking them back, and saving them."""

from __future__ import annotations

import os
from typing import NamedTuple

from surnia import model as m
from surnia.cli.job import Job
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.shell.consequences import Consequences, Snapshot
from surnia.cli.status import Status
from surnia.errors import InputError, OutputError, UnknownAnswerError, UnknownNameError
from surnia.formats.loading import Rooted, load_store
from surnia.formats.saving import EXTENSIONS
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.printable import printable
from surnia.release.release_state import ReleaseState, among
from surnia.results.wording import counted

_NEW_NAMES = "a new entity needs its <IRI>, or first a declaration such as `add Declaration(Class(:Name))`"


class _Edit(NamedTuple):
    earlier: AxiomStore
    line: str


class Editor:
    def __init__(self, loaded: Rooted) -> None:
        self._loaded, self.saved = loaded, loaded.store
        self._edits: list[_Edit] = []
        self._snapshot: Snapshot | None = None  # the last that was taken

    def edit(self, job: Job) -> Status:
        """`add` and `remove`."""
        job.choose_format(REPORT_FORMATS, "text")
        kb, options, documents = job.kb, job.options, _documents(job)
        edit = _Edit(kb.store, f"{options.command} {options.text or f'--file {options.file}'}")
        axioms = {axiom for each in documents for axiom in each.without(each.added).axioms.tolist()}
        try:
            (kb.add if options.command == "add" else kb.remove)(documents)
        finally:
            if kb.store is not edit.earlier:
                self._edits.append(edit)
        done = "added" if options.command == "add" else "removed"
        return self._report(job, f"{done} {counted(len(axioms), 'axiom')}")

    def undo(self, job: Job) -> Status:
        job.choose_format(REPORT_FORMATS, "text")
        if not self._edits:
            raise InputError("there is no edit to undo")
        job.kb.move_to(self._edits[-1].earlier)
        return self._report(job, f"undone: {printable(self._edits.pop().line)}")

    def save(self, job: Job) -> Status:
        output, store, loaded = job.choose_format(EXTENSIONS, "functional"), job.store, self._loaded
        original = ReleaseState.of(loaded)
        if not all(among(store.table, each.axioms, store.axioms).all() for each in original.imported):
            hint = "put it back, or write the ontology merged with its imports: `convert -o OUT`"
            raise OutputError(f"an axiom of an import was removed, and the import would bring it back\n  hint: {hint}")
        imported = set(range(len(loaded.store.documents))) - loaded.roots
        own = [each for number, each in enumerate(store.documents) if number not in imported]
        for each in own:
            if self._lost(each) and _is_same_file(each.name, output.path):
                cause = f"{output.path}: a part of it could not be read, and would be lost"
                raise OutputError(f"{cause}\n  hint: save under another name")
        state = ReleaseState(AxiomStore(store.table, own), original.imported, original.imports)
        output.ontology(state.published(output.format, {}))
        if output.path:
            self.saved = store
            job.terminal.say(printable(f"saved {output.path}"))
        return job.qualified([reason for each in own for reason in self._lost(each)])

    def _lost(self, document: Document) -> list[Reason]:
        """What a saved copy lacks. It does keep what annotations hold, and the imports that were not found."""
        imports = self._loaded.imports
        lost = (each for each in document.reasons if each not in document.beyond_owl)
        return [each for each in lost if not (each.detail or "").startswith(imports)]

    def _report(self, job: Job, done: str) -> Status:
        """The edit stands, whatever becomes of this."""
        earlier_names, job.names = job.names, job.kb.names
        if job.options.no_check:
            job.output.either([done], {"done": done})
            return Status.YES
        try:
            consequences = Consequences(self._snapshot_of(job, earlier_names.store), self._snapshot_of(job, job.store))
            if job.output.format == "json":
                job.output.json({"done": done, **consequences.as_json()}, consequences.provenance)
            else:
                job.output.lines([done, *consequences.lines(job.names, earlier_names)])
        except (UnknownAnswerError, MemoryError):
            job.terminal.say(f"{done}; what that changes is not known")
            raise
        if consequences.is_faulty and not job.options.quiet:
            job.point_to_explanation()
        return job.finish(consequences.provenance, Status.NO if consequences.is_faulty else Status.YES)

    def _snapshot_of(self, job: Job, store: AxiomStore) -> Snapshot:
        """An edit is made first, so that no limit can stop it. If need be, this goes back to the earlier store."""
        if not self._snapshot or self._snapshot.store is not store:
            try:
                if job.kb.store is not store:
                    job.kb.move_to(store)
                self._snapshot = Snapshot.of(job.kb.tasks)
            finally:
                if job.kb.store is not job.store:
                    job.kb.move_to(job.store)
        return self._snapshot


def _documents(job: Job) -> tuple[Document, ...]:
    store, options = job.store, job.options
    if options.file:
        job.accept(loaded := job.load(load_store, [options.file], context=store, table=store.table))
        return loaded.documents
    try:
        return (Document(None, axioms=store.table.intern_all([job.term(options.text, m.Axiom)])),)
    except InputError as error:
        if options.command == "add" and isinstance(error, UnknownNameError) and " has no " in error.cause:
            error.hint = f"{error.hint}\n  hint: {_NEW_NAMES}" if error.hint else _NEW_NAMES
        raise


def _is_same_file(one: str | None, other: str | None) -> bool:
    return bool(one and other and os.path.exists(one) and os.path.exists(other) and os.path.samefile(one, other))
