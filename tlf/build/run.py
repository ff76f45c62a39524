"""The steps of a build."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Collection, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from adam import warning
from adam.errors import AdamError
from adam.io.publish import writing
from adam.spec.study import read_study
from adam.warning import StudyWarning
from tlf.build import plan, workers
from tlf.build.collect import collect
from tlf.build.folder import Folder
from tlf.build.make import DRILL_DOWN, Product
from tlf.build.manifest import CACHE, Made, Manifest, file_names
from tlf.build.stale import older_than_spec
from tlf.spec import Display, load_displays


@dataclass
class Outcome:
    """Displays by id, in the order of the spec."""

    made: dict[str, str] = field(default_factory=dict)
    """Why each was made."""
    failed: dict[str, AdamError] = field(default_factory=dict)
    current: list[str] = field(default_factory=list)
    """Asked for, and in no need of making."""
    stale: list[str] = field(default_factory=list)
    """Out of date, but not asked for."""
    removed: list[str] = field(default_factory=list)
    kept_files: list[str] = field(default_factory=list)
    messages: dict[str, list[str]] = field(default_factory=dict)
    """Each message that stands in place of content, and the displays that print it."""
    notes: list[str] = field(default_factory=list)
    warnings: list[StudyWarning] = field(default_factory=list)
    """Those that the spec does not accept, whether their display was made now or earlier."""


def build(
    spec: Path,
    adam: Path,
    out: Path,
    *,
    only: Sequence[str] = (),
    deliverable: str | None = None,
    formats: Collection[str] = ("rtf", "html"),
    force: bool = False,
    drill_down: bool = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Outcome:
    displays = load_displays(spec)
    study, document = read_study(spec)
    if not displays:
        raise AdamError("the spec has no displays", where=spec / "displays", remedy="Add a YAML file there.")
    chosen = plan.select(displays, only, deliverable)
    inputs = plan.Inputs(adam)
    if out.resolve() == adam.resolve():
        raise AdamError("displays cannot share the ADaM folder", where=out, remedy="Use another --out.")
    with writing(out) as staging:
        folder = Folder(out, staging)
        before = folder.before
        # A format that is in the folder stays up to date, unless everything is made afresh.
        afresh = force and len(chosen) == len(displays)
        manifest = Manifest(
            formats=sorted({*formats, *["html"] * drill_down, *([] if afresh else before.formats)})
        )
        manifest.warnings = older_than_spec(document, inputs.entries)
        outcome = _decide(displays, chosen, manifest.formats, force, drill_down, inputs, folder)
        fits = out / CACHE / "fits"
        if force:
            shutil.rmtree(fits, ignore_errors=True)

        entries = dict(before.displays)
        work = [display for display in displays if display.id in outcome.made]
        progress(0, len(work))
        with closing(
            workers.make_all(
                work, adam, fits, [*manifest.formats, *[DRILL_DOWN] * drill_down], jobs or workers.cores()
            )
        ) as results:
            for done, (display, result) in enumerate(results, 1):
                if isinstance(result, AdamError):
                    outcome.failed[display.id] = result
                    del outcome.made[display.id]
                    entries.pop(display.id, None)
                else:
                    entries[display.id] = _stage(display, result, inputs, folder)
                progress(done, len(work))
        inputs.require_unchanged()

        ids = [display.id for display in displays]
        outcome.failed = {id: outcome.failed[id] for id in ids if id in outcome.failed}
        outcome.removed = [id for id in entries if id not in ids]
        manifest.displays = {id: entries[id] for id in ids if id in entries}
        current = {id: made for id, made in manifest.displays.items() if id not in outcome.stale}
        collect(folder, manifest, current, [id for id in ids if id not in current])
        outcome.kept_files = folder.finish(manifest, outcome.failed)
    asked = {id: made for id, made in current.items() if id in chosen}
    for id, made in asked.items():
        for text in made.messages:
            outcome.messages.setdefault(text, []).append(id)
    warnings = [*manifest.warnings, *(found for made in asked.values() for found in made.warnings)]
    outcome.warnings = warning.unaccepted(warnings, study.accept_warnings)
    outcome.notes = warning.accepted_notes(warnings, study.accept_warnings)
    if len(asked) == len(displays):
        outcome.notes += warning.unused_notes(warnings, study.accept_warnings, warning.TLF_BUILD)
    return outcome


def _decide(
    displays: Sequence[Display],
    chosen: set[str],
    formats: list[str],
    force: bool,
    drill_down: bool,
    inputs: plan.Inputs,
    folder: Folder,
) -> Outcome:
    outcome = Outcome()
    for display in displays:
        id, asked = display.id, display.id in chosen
        made = folder.before.displays.get(id)
        reason = "--force" if force and asked else plan.outdated(display, made, inputs, folder.path)
        if made and drill_down and asked and display.kind == "table" and not made.drill_down:
            reason = reason or "drill-down added"
        if reason and asked:
            outcome.made[id] = reason
        elif made and made.drill_down and not drill_down:
            # Asked for or not: a folder built without the flag must be safe to pass on.
            outcome.made[id] = "drill-down removed"
        elif reason and made:
            outcome.stale.append(id)
        elif made:
            lacking = [name for name in formats if file_names(id)[name] not in made.files]
            # The index and the PDF need every current display, asked for or not.
            if lacking and (asked or lacking != ["rtf"]):
                outcome.made[id] = f"{' and '.join(lacking)} added"
            elif asked:
                outcome.current.append(id)
    return outcome


def _stage(display: Display, product: Product, inputs: plan.Inputs, folder: Folder) -> Made:
    names = file_names(display.id)
    return Made(
        number=product.number,
        title=product.title,
        protocol=product.protocol,
        population=product.population,
        pages=product.pages,
        spec=display.fingerprint(),
        software=plan.software(),
        datasets={name: inputs.hash(name) for name in product.datasets},
        files={names[part]: folder.put(names[part], content) for part, content in product.parts.items()},
        messages=list(product.messages),
        warnings=list(product.warnings),
        drill_down=product.drill_down,
    )
