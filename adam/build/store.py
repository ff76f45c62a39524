"""What builders read, by name: SDTM domains, and ADaM datasets, which are built when first asked for."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from adam.build.assemble import Built, assemble
from adam.derive.selection import sorted_by
from adam.engine.inputs import Inputs, Missing, code_error, importable
from adam.engine.schema import VariableInfo
from adam.errors import AdamError, nearest
from adam.io import Column, Dataset, Sdtm
from adam.io.reads import Reads
from adam.io.text import decode
from adam.spec.load import StudySpec, code_files
from adam.warning import StudyWarning

# A larger dataset is let go once it has been a source, which bounds the memory of a pooled study.
_KEPT_CELLS = 5_000_000

_study_modules: set[str] = set()
"""The code files of every study that this process has built."""

AdamReader = Callable[[str], tuple[Callable[[], Dataset], list[VariableInfo]]]


def open_sdtm(spec: StudySpec, folder: Path | None) -> Sdtm:
    if folder is None and spec.study.sdtm.path is None:
        raise AdamError(
            "no SDTM folder is named", where=spec.document.path, remedy="Give --sdtm, or sdtm.path."
        )
    settings = spec.study.sdtm
    return Sdtm(
        folder or spec.folder / (settings.path or ""), encoding=settings.encoding, format=settings.format
    )


def _in_order(dataset: Dataset) -> Dataset:
    """Sorted by content, so that no result depends on the order of rows. Loading checked --SEQ."""
    frame = dataset.frame
    keys = [name for name in ("USUBJID", f"{dataset.name[:2]}SEQ") if name in frame.columns]
    keys = keys if len(keys) == 2 else list(dict.fromkeys([*keys, *frame.columns]))
    # The loader keeps DM for itself.
    return replace(dataset, frame=sorted_by(frame.clone() if dataset.name == "DM" else frame, keys))


class DatasetStore:
    def __init__(self, spec: StudySpec, sdtm: Sdtm, adam: AdamReader, reads: Reads | None = None) -> None:
        self.spec, self.sdtm, self._adam, self._reads = spec, sdtm, adam, reads
        self._has_dm = False
        self.notes: dict[str, tuple[str, ...]] = {}
        """What reading each dataset assumed."""
        self.warnings: dict[str, tuple[StudyWarning, ...]] = {}
        self._kept: dict[str, Dataset | AdamError] = {}
        self._module: ModuleType | None = None

    def dataset(self, name: str) -> Dataset:
        if name not in self.spec.datasets and name not in self.sdtm.domains:
            remedy = self.sdtm.unread(name) or nearest(name, [*self.sdtm.domains, *self.spec.datasets])
            raise Missing(f"there is no {name} in {self.sdtm.folder} or in the spec", remedy=remedy)
        if name not in self._kept:
            try:
                dataset = self._adam(name)[0]() if name in self.spec.datasets else self._domain(name)
            except AdamError as error:
                self._kept[name] = error
            else:
                self.notes[name], self.warnings[name] = dataset.notes, dataset.warnings
                self._kept[name] = dataset
        kept = self._kept[name]
        if isinstance(kept, AdamError):
            raise kept
        return kept

    def _domain(self, name: str) -> Dataset:
        # The first domain to be loaded brings DM with it, which the loader then keeps.
        first = {"DM"} & set(self.sdtm.domains) if not self._has_dm else set()
        with self._watching(
            path for domain in (({name} - {"DM"}) | first) for path in self.sdtm.files(domain)
        ):
            dataset = self.sdtm.load(name)
        self._has_dm |= "USUBJID" in dataset.frame.columns
        return _in_order(dataset)

    def _watching(self, paths: Iterable[Path]) -> AbstractContextManager[None]:
        return self._reads.watching(paths) if self._reads else nullcontext()

    def release(self, name: str) -> None:
        kept = self._kept.get(name)
        if isinstance(kept, Dataset) and kept.frame.height * kept.frame.width > _KEPT_CELLS:
            del self._kept[name]

    def variables(self, name: str) -> dict[str, VariableInfo]:
        return {variable.name: variable for variable in self._adam(name)[1]}

    def code(self) -> ModuleType:
        if self._module is None:
            with self._watching(code_files(self.spec.folder)):
                self._module = _load_code(self.spec.folder / "derive.py")
        return self._module


def _load_code(path: Path) -> ModuleType:
    """The study's derive.py, compiled from its text so that no cached bytecode can be stale."""
    if not path.is_file():
        raise AdamError("a function is named, but there is no derive.py", remedy=f"Write it in {path}.")
    # The modules beside it are read afresh too, and another study's must not answer to their names.
    _study_modules.update(str(file.resolve()) for file in code_files(path.parent))
    for name, loaded in list(sys.modules.items()):
        if name != "__main__" and getattr(loaded, "__dict__", {}).get("__file__") in _study_modules:
            del sys.modules[name]
    module = sys.modules["derive"] = ModuleType("derive")
    module.__file__ = str(path)
    try:
        text = decode(path.read_bytes(), where=path)[0]
        with importable(path.parent):
            exec(compile(text, str(path), "exec", dont_inherit=True), vars(module))
    except Exception as error:
        raise code_error(error, path, "derive.py cannot be loaded") from error
    return module


def as_dataset(name: str, built: Built) -> Dataset:
    columns = {v.name: Column(v.label, v.format, v.length) for v in built.variables}
    return Dataset(name, built.frame, built.context.spec.label, columns)


def refuse_circle(name: str, waiting: list[str]) -> None:
    if name in waiting:
        circle = " -> ".join([*waiting[waiting.index(name) :], name])
        raise AdamError(
            f"datasets read each other in a circle: {circle}", remedy="Derive that value from SDTM."
        )


class InMemoryBuild:
    """Datasets that are built in memory and not written."""

    def __init__(self, spec: StudySpec, sdtm: Sdtm, *, tracing: bool = False) -> None:
        self.spec, self._tracing = spec, tracing
        self.store = DatasetStore(spec, sdtm, self._adam)
        self._built: dict[str, Built] = {}
        self._waiting: list[str] = []

    def built(self, name: str) -> Built:
        if name not in self._built:
            refuse_circle(name, self._waiting)
            self._waiting.append(name)
            self._built[name] = assemble(self.spec.datasets[name], Inputs(self.store, self._tracing))
            self._waiting.pop()
        return self._built[name]

    def _adam(self, name: str) -> tuple[Callable[[], Dataset], list[VariableInfo]]:
        built = self.built(name)
        return lambda: as_dataset(name, built), built.variables
