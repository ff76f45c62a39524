"""A folder of SDTM files, loaded a domain at a time."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import polars as pl

from adam.errors import AdamError, Problems
from adam.io import sdtm_checks as checks
from adam.io.dataset import Column, Dataset
from adam.io.files import format_of, read_file
from adam.io.folder import Folder
from adam.io.sdtm_text import INVISIBLE, spelling_warnings, trimmed
from adam.io.supp import merge_supp
from adam.io.text import codec
from adam.warning import StudyWarning

_A_VERSION = re.compile(r"_(OLD|BAK|BACKUP|COPY|ORIG|PREV|DRAFT|RAW|V?[0-9]{4,}|V[0-9])")
_ALL_QUALIFIERS = "QUAL"  # SUPPQUAL holds the qualifiers of every domain.


class Sdtm:
    """The domains in a folder, with split files joined, SUPP-- merged and the records checked.

    `format`, such as `xpt`, chooses among files of one name.
    """

    def __init__(self, folder: Path | str, *, encoding: str | None = None, format: str | None = None) -> None:
        self.folder = Path(folder)
        self._encoding = codec(encoding) if encoding else None
        self._parts: dict[str, dict[str, Path]] = defaultdict(dict)
        self._supps: dict[str, Path] = {}
        self._stated: dict[str, str] = {}
        self._dm: Dataset | None = None
        self._contents = Folder(self.folder, format)
        found = self._contents.datasets
        for name, path in found.items():
            if name.startswith(("SUPP", "SQAP")) and len(name) > 4:
                self._supps[name.removeprefix("SQ").removeprefix("SUPP")] = path
            elif name[2:3] == "_" and name[:2] in found:  # lb_old beside lb is not a part of LB.
                self._parts[name][name] = path
            else:
                self._parts[self._domain_of(name, path)][name] = path
        self.domains: list[str] = sorted(self._parts)

    @cached_property
    def warnings(self) -> list[StudyWarning]:
        """Of files that look like domains and are not read. A domain's own come with it when it is loaded."""
        return self._contents.unread()

    def unread(self, domain: str) -> str:
        """What is to be said of the files that may hold an absent domain, if there are any."""
        return " ".join(
            f"{w.message} {w.remedy}" for w in self.warnings if w.about.startswith(domain.upper())
        )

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
        parts, faults = {}, {name: Problems() for name in paths}
        for name, path in paths.items():
            with faults[name].catch():
                part = replace(self._read(path, domain, faults[name]), name=name)
                checks.check_part(part, domain, path, faults[name])
                if name in supps and name != domain:
                    part = self._qualified(part, domain, supps.pop(name), faults[name])
                parts[name] = part
        copies = self._copies(domain, parts)
        for fault in (fault for name in paths if name not in copies for fault in faults[name].found):
            problems.add(fault)
        if len(parts) < len(paths):
            problems.raise_any()
        files = [str(path) for name, path in paths.items() if name not in copies]
        with problems.catch():
            dataset = _joined(
                domain, [part for name, part in parts.items() if name not in copies], self.folder
            )
            checks.check_keys(dataset.frame, domain, files, problems)
            for path in supps.values():
                dataset = self._qualified(dataset, domain, path, problems)
            if domain != "DM" and "USUBJID" in dataset.frame.columns:
                subjects = self.load("DM").frame.select("USUBJID")
                checks.check_subjects(dataset.frame, domain, subjects, ", ".join(files), problems)
        problems.raise_any()
        beside = (f"{name} is a dataset of its own, not part of {domain}." for name in self._beside(domain))
        chosen = (self._contents.notes.get(path.stem.upper()) for path in self.files(domain))
        warnings = (*dataset.warnings, *copies.values(), *spelling_warnings(dataset.frame, domain))
        warnings += tuple(
            StudyWarning(
                "file-not-read",
                name,
                f"{name} is not read as part of {domain}, because of its name.",
                f"If it has more records, name it like {domain}2, or add it to the dataset's `source`.",
            )
            for name in self._beside(domain)
            if not _A_VERSION.search(f"_{name}")
        )
        dataset = replace(dataset, notes=(*dataset.notes, *beside, *filter(None, chosen)), warnings=warnings)
        if domain == "DM":
            self._dm = dataset
        return dataset

    def _copies(self, domain: str, parts: Mapping[str, Dataset]) -> dict[str, StudyWarning]:
        """Parts that repeat records of the whole domain, in a format that gives way to the whole's."""
        paths, keys = self._parts[domain], checks.identifiers(domain)[1:]
        chosen = self._contents.format

        def gives_way(name: str) -> bool:
            return format_of(paths[name]) != chosen if chosen else format_of(paths[name]) == "xlsx"

        keyed = {
            name: part.frame for name, part in parts.items() if keys and {*keys} <= {*part.frame.columns}
        }
        if domain not in keyed or gives_way(domain):
            return {}
        return {
            name: StudyWarning(
                "file-not-read",
                name,
                f"{paths[name].name} is not read: it repeats {' and '.join(keys)} of {paths[domain].name}.",
                "Move it if it is a copy. If its records are others, give them numbers of their own.",
            )
            for name, frame in keyed.items()
            if gives_way(name) and frame.join(keyed[domain], on=keys, how="semi").height
        }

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
        self._stated[name] = "".join(str(value).strip(INVISIBLE) for value in stated)
        return prefix if self._stated[name] == prefix or f"{prefix}SEQ" in frame.columns else name

    def _beside(self, domain: str) -> list[str]:
        """Other datasets whose name or DOMAIN is that of this one."""
        others = (name for name in self.domains if name != domain and not name.startswith("AD"))
        return [name for name in others if name.startswith(f"{domain}_") or self._stated.get(name) == domain]

    def _known(self, domain: str) -> str:
        if domain.upper() not in self._parts:
            has = ", ".join(self.domains) or "no dataset files. Subfolders are not searched"
            raise AdamError(
                f"there is no {domain.upper()} domain",
                where=self.folder,
                remedy=self.unread(domain) or f"The folder has {has}.",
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
        dataset = trimmed(read_file(path, self._encoding, None, sdtm=True), path)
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
            merged = merge_supp(parent, frame, path, problems)
            return replace(merged, notes=parent.notes + supp.notes, warnings=parent.warnings + supp.warnings)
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
    warnings = tuple(warning for part in parts for warning in part.warnings)
    return Dataset(domain, pl.concat(frames, how="diagonal"), min(labels, key=len), columns, notes, warnings)
