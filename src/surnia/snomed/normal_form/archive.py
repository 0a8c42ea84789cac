"""The result of a classification as a zip of three RF2 files, named as the SNOMED OWL Toolkit names them."""

from __future__ import annotations

import io
import time
import uuid
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import IO

from surnia.monitoring.monitor import Monitor
from surnia.snomed import identifiers as sct
from surnia.snomed.normal_form.tables import Relationships
from surnia.snomed.rf2.layouts import LAYOUTS, MEMBER

_PLAIN_ZIP_ROWS = 10_000_000  # more may take 2 GB, which a zip's first header has to announce


def archive_of(delta: Relationships, equivalents: Sequence[Sequence[int]], monitor: Monitor) -> Iterator[bytes]:
    """The date, the module and the ids of new rows are left empty, for whoever publishes them."""

    def lines(layout: str, *, concrete: bool) -> Iterator[bytes]:
        columns, wanted = list(LAYOUTS[layout].columns), (delta.rows.target < 0) == concrete
        return delta.lines(columns, "\r\n", wanted, characteristicTypeId=sct.INFERRED, modifierId=sct.EXISTENTIAL)

    files = {
        "sct2_Relationship_Delta": lines("relationship", concrete=False),
        "sct2_RelationshipConcreteValues_Delta": lines("concrete_value", concrete=True),
        "der2_sRefset_EquivalentConceptSimpleMapDelta": _equivalence_lines(equivalents),
    }
    packed, today = io.BytesIO(), time.strftime("%Y%m%d")
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for stem, pieces in files.items():
            name = f"RF2/{stem}_Classification_{today}.txt"
            with archive.open(name, "w", force_zip64=len(delta) > _PLAIN_ZIP_ROWS) as file:
                _compress(pieces, file, monitor)
    yield packed.getvalue()


def _compress(pieces: Iterator[bytes], file: IO[bytes], monitor: Monitor) -> None:
    """Each piece is written in another thread while the next is made, as the two take about as long."""
    with ThreadPoolExecutor(1) as compressor:
        writing = compressor.submit(file.write, b"")
        for piece in pieces:
            monitor.limits.check()
            writing.result()
            writing = compressor.submit(file.write, piece)
        writing.result()


def _equivalence_lines(equivalents: Sequence[Sequence[int]]) -> Iterator[bytes]:
    """The concepts of one set have the same map target. The UUIDs depend on the concepts alone."""
    yield "\t".join([*MEMBER, "mapTarget\r\n"]).encode()
    for concepts in equivalents:
        target = uuid.uuid5(uuid.NAMESPACE_URL, " ".join(f"{sct.NAMESPACE}{each}" for each in concepts))
        yield "".join(f"{uuid.uuid5(target, str(each))}\t\t1\t\t\t{each}\t{target}\r\n" for each in concepts).encode()
