"""The files that cover all current displays: index.html and the PDF."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from urllib.parse import quote

from adam.io import output
from tlf.build.folder import Folder
from tlf.build.manifest import BOOK, INDEX, Made, Manifest, fault, file_names
from tlf.build.plan import software
from tlf.render import index


def collect(folder: Folder, manifest: Manifest, current: Mapping[str, Made], absent: Sequence[str]) -> None:
    """Stage them, and enter them in `manifest`."""
    if not current:
        return
    title = f"{next(iter(current.values())).protocol}: tables, figures and listings"
    if "pdf" in manifest.formats:
        _book(folder, manifest, current, title)
    if "html" in manifest.formats:
        entries = [_entry(folder, id, made, BOOK in manifest.files) for id, made in current.items()]
        manifest.files[INDEX] = folder.put(INDEX, index.write(title, entries, absent))


def _book(folder: Folder, manifest: Manifest, current: Mapping[str, Made], title: str) -> None:
    names = {id: file_names(id)["pdf"] for id in current}
    manifest.bound = output.digest([software(), [made.files[names[id]] for id, made in current.items()]])
    before = folder.before.files.get(BOOK, "")
    if manifest.bound == folder.before.bound and not fault(folder.path, BOOK, before):
        manifest.files[BOOK] = before
        return
    from tlf.render import pdf

    parts = [
        (" ".join(f"{made.number} {made.title}".split()), folder.latest(names[id]))
        for id, made in current.items()
    ]
    manifest.files[BOOK] = folder.put(BOOK, pdf.bind(title, parts))


def _entry(folder: Folder, id: str, made: Made, book: bool) -> index.Entry:
    names = file_names(id)
    offered = {"RTF": names["rtf"], "Results": names["results"]}
    downloads = {label: quote(name) for label, name in offered.items() if name in made.files}
    # The hash keeps a browser from showing the pages that it cached from an earlier build.
    script = f"{quote(names['html'])}?{made.files[names['html']][:12]}"
    words = folder.latest(names["words"]).read_text(encoding="utf-8")
    downloads |= {"PDF of all": BOOK} if book else {}
    warnings = [index.Notice(warning.kind.replace("-", " "), str(warning)) for warning in made.warnings]
    return index.Entry(
        id, made.number, made.title, made.population, made.pages, script, downloads, words, warnings
    )
