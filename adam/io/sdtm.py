"""A folder of SDTM files, loaded a domain at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from adam.errors import AdamError, Problems
from adam.io import sdtm_checks as checks
from adam.io.dataset import Column, Dataset
from adam.io.files import find_datasets, read_file
from adam.io.supp import merge_supp
from adam.io.text import codec

_ALL_QUALIFIERS = "QUAL"  # SUPPQUAL holds the qualifiers of every domain.


class Sdtm:
    """The domains in a folder, with split files joined, SUPP-- merged and the records checked."""

    def __init__(self, folder: Path | str, *, encoding: str | None = None) -> None:
        self.folder = Path(folder)
        self._encoding = codec(encoding) if encoding else None
        self._parts: dict[str, dict[str, Path]] = defaultdict(dict)
        self._supps: dict[str, Path] = {}
        self._dm: Dataset | None = None
        found = find_datasets(self.folder)
        for name, path in found.items():
            if name.startswith(("SUPP", "SQAP")) and len(name) > 4:
                self._supps[name.removeprefix("SQ").removeprefix("SUPP")] = path
            elif name[2:3] == "_" and name[:2] in found:  # lb_old beside lb is not a part of LB.
                self._parts[name][name] = path
            else:
                self._parts[self._domain_of(name, path)][name] = path
        self.domains: list[str] = sorted(self._parts)

    def files(self, domain: str) -> list[Path]:
        """Every file that `load` reads records from for this domain, its SUPP-- files last."""
        domain = self._known(domain)
        return [*self._parts[domain].values(), *self._supps_of(domain).values()]

    def load(self, domain: str) -> Dataset:
        """One domain, or one error with all that is wrong in it. Only DM is kept in memory."""
        domain = self._known(domain)
        if domain == "DM" and self._dm is not None:
            return self._dm
        problems, paths, supps = Problems(), self._parts[domain], self._supps_of(domain)
        parts = {}
        for name, path in paths.items():
            with problems.catch():
                part = replace(self._read(path, domain, problems), name=name)
                checks.check_part(part, domain, path, problems)
                if name in supps and name != domain:
                    part = self._qualified(part, domain, supps.pop(name), problems)
                parts[name] = part
        if len(parts) < len(paths):
            problems.raise_any()
        files = [str(path) for path in paths.values()]
        with problems.catch():
            dataset = _joined(domain, list(parts.values()), self.folder)
            checks.check_keys(dataset.frame, domain, files, problems)
            for path in supps.values():
                dataset = self._qualified(dataset, domain, path, problems)
            if domain != "DM" and "USUBJID" in dataset.frame.columns:
                subjects = self.load("DM").frame.select("USUBJID")
                checks.check_subjects(dataset.frame, domain, subjects, ", ".join(files), problems)
        problems.raise_any()
        beside = (f"{name} is a dataset of its own, not part of {domain}." for name in self._beside(domain))
        dataset = replace(dataset, notes=(*dataset.notes, *beside))
        if domain == "DM":
            self._dm = dataset
        return dataset

    def _domain_of(self, name: str, path: Path) -> str:
        """A longer name is a split part, such as LBCH, if the file's content is that domain's."""
        prefix = name[:2]
        if len(name) <= 2:
            return name
        try:
            frame = read_file(path, self._encoding, limit=1).frame
        except AdamError:
            return prefix  # Counted in, so that loading the domain fails rather than lacks a part.
        stated = frame["DOMAIN"].head(1).to_list() if "DOMAIN" in frame.columns else []
        return prefix if stated == [prefix] or f"{prefix}SEQ" in frame.columns else name

    def _beside(self, domain: str) -> list[str]:
        return [name for name in self.domains if name.startswith(f"{domain}_")]

    def _known(self, domain: str) -> str:
        if domain.upper() not in self._parts:
            raise AdamError(
                f"there is no {domain.upper()} domain",
                where=self.folder,
                remedy=f"The folder has {', '.join(self.domains)}."
                if self.domains
                else "The folder has no dataset files. Subfolders are not searched.",
            )
        return domain.upper()

    def _supps_of(self, domain: str) -> dict[str, Path]:
        def belongs(name: str) -> bool:
            if name == _ALL_QUALIFIERS:
                return "USUBJID" in checks.identifiers(domain)
            owners = [owner for owner, parts in self._parts.items() if name in parts]
            return domain in (owners or [name[:2]])

        return {name: path for name, path in self._supps.items() if belongs(name)}

    def _read(self, path: Path, domain: str, problems: Problems) -> Dataset:
        dataset = read_file(path, self._encoding, None, sdtm=True)
        return checks.with_standard_types(dataset, domain, path, problems)

    def _qualified(self, parent: Dataset, domain: str, path: Path, problems: Problems) -> Dataset:
        with problems.catch():
            supp = self._read(path, "SUPP", problems)
            frame = supp.frame
            shared = path == self._supps.get(_ALL_QUALIFIERS)
            if "RDOMAIN" in frame.columns:
                related = frame["RDOMAIN"].str.strip_chars().str.to_uppercase()
                ours = related.is_in([domain, parent.name.partition("_")[0]]).fill_null(not shared)
                if related.has_nulls() if shared else not ours.all():
                    raise AdamError(
                        "RDOMAIN is blank" if shared else f"RDOMAIN is not always {domain}",
                        where=path,
                        remedy="Give each qualifier the domain of its parent, and file it under that domain.",
                    )
                frame = frame.filter(ours)
            elif shared:
                raise AdamError("there is no RDOMAIN", where=path, remedy="SUPPQUAL needs it on each record.")
            return replace(merge_supp(parent, frame, path, problems), notes=parent.notes + supp.notes)
        return parent


def _joined(domain: str, parts: Sequence[Dataset], where: Path) -> Dataset:
    """Split parts as one dataset. A variable takes its first label and its greatest length."""
    columns: dict[str, Column] = {}
    dtypes: dict[str, pl.DataType] = {}
    for part in parts:
        for name, column in part.columns.items():
            first = columns.get(name, column)
            length = max(first.length or 0, column.length or 0) or None
            columns[name] = Column(first.label or column.label, first.format or column.format, length)
            values = part.frame[name]
            if values.count() and dtypes.setdefault(name, values.dtype) != values.dtype:
                raise AdamError(
                    f"{name} has one type in {part.name} and another in an earlier part of {domain}",
                    where=where,
                    remedy="Give it the same type in every split file.",
                )
    # A variable that is empty in one part takes its type from the others.
    schema = {name: dtype for part in parts for name, dtype in part.frame.schema.items()} | dtypes
    frames = [part.frame.cast({name: schema[name] for name in part.columns}) for part in parts]
    labels = {part.label for part in parts}
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
    return Dataset(domain, pl.concat(frames, how="diagonal"), min(labels, key=len), columns, notes)
