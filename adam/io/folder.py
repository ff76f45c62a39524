"""Which files of a folder are its datasets, and which look like data but are not read."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from adam.errors import AdamError, Problems, nearest
from adam.io.files import FORMATS, format_of
from adam.io.standard import SDTM_DOMAINS
from adam.warning import StudyWarning

_SNIFFED_BYTES = 1 << 16
_DOMAIN = f"(?:{'|'.join(SDTM_DOMAINS)}|[XYZ][A-Z])"
# Longer names are too often words (README, TEMP) to be taken for the parts of any domain.
_DATASET_NAME = re.compile(
    rf"(?:SUPP|SQ)?(?:AP)?(?:{_DOMAIN}[0-9]*|(?:LB|QS|EG|VS|MB|MH|PC|AE|CM)\w{{1,6}}|FA\w\w)|SUPPQUAL|RELREC"
    rf"|AD(?:SL|TTE|EFF|PK|PD|LB[A-Z]|{_DOMAIN})"
)
# Extensions that only data has, and those of the programs and documents that lie beside data.
_DATA = re.compile(r"\.(xpt|xport|v8xpt|cpt|stc|sas7bdat|sd2|dsjc|parquet|feather|rds|rda|sav|dta)\b")
_ARCHIVE = re.compile(r"\.(7z|rar|tar|tgz)\b")
_NOT_DATA = re.compile(
    r"\.(sas|log|lst|r|rmd|py|sql|pdf|rtf|docx?|html?|md|ya?ml|xsl|png|jpg|sas7bndx|sas7bcat"
    r"|md5|sha256|bak|tmp)$"
)
_CHOICE = "with `sdtm: {format: %s}` in study.yaml, or with --format %s on adam check and adam diff"


def find_datasets(folder: Path | str, *, format: str | None = None) -> dict[str, Path]:
    """The dataset files directly in a folder, by upper-case name.

    Of two files with one name, `format` (such as `xpt`) chooses one. Without it they are an error,
    unless one is a workbook, which gives way.
    """
    return Folder(Path(folder), format).datasets


def commonest_format(folder: Path) -> str | None:
    """The format that has most datasets, if a folder has any in more than one."""
    formats = [[format_of(path) for path in paths] for paths in _by_name(_files(folder)).values()]
    if all(len(set(found)) == 1 for found in formats):
        return None
    return max(FORMATS, key=lambda format: sum(format in found for found in formats))


class SheetPath(type(Path())):  # type: ignore[misc]
    """A workbook's path, standing for one sheet. Its `stem` is the dataset's name, as that of any file is."""

    stem = ""

    @classmethod
    def of(cls, workbook: Path, name: str) -> Path:
        path = cls(workbook)
        path.stem = name
        return path


@dataclass
class Folder:
    path: Path
    format: str | None = None
    datasets: dict[str, Path] = field(init=False, default_factory=dict)
    notes: dict[str, str] = field(init=False, default_factory=dict)
    """By dataset, where there was a choice of file."""

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise AdamError(f"{self.format} is not a format", remedy=nearest(str(self.format), FORMATS))
        self._files, problems = _files(self.path), Problems()
        self._named = _by_name(self._files)
        for name, paths in self._named.items():
            with problems.catch():
                if path := self._choose(name, paths):
                    self.datasets[name] = path
        problems.raise_any()
        # Only a workbook that has the study's one DM is the study. Any other may be an extract for review.
        workbooks = (
            [] if {"DM", "ADSL"} & {*self.datasets} else [p for p in self._files if format_of(p) == "xlsx"]
        )
        whole = [(path, found) for path in workbooks if "DM" in (found := _tables(path) or {})]
        for path, found in whole if len(whole) == 1 else ():
            for name in (name for name in found if name.isalnum() and _suits(name, found[name])):
                if (own := self.datasets.setdefault(name, SheetPath.of(path, name))) != path:
                    self.notes[name] = f"{own.name} was read, and not the sheet {name} of {path.name}."

    def _choose(self, name: str, paths: list[Path]) -> Path | None:
        order = [self.format, *FORMATS]
        first, *others = sorted(paths, key=lambda path: order.index(format_of(path)))
        format = format_of(first)
        if format == "xlsx" and not self._is_dataset(first):
            rest = [path for path in others if format_of(path) != "xlsx"]
            return self._choose(name, rest) if rest else None
        same = [path for path in others if format_of(path) == format]
        if same or (not self.format and any(format_of(path) != "xlsx" for path in others)):
            raise AdamError(
                f"{' and '.join(path.name for path in paths)} are both {name}",
                where=self.path,
                remedy="Keep only one here" + ("." if same else f", or choose {_CHOICE % (format, format)}."),
            )
        if self.format and format != self.format:
            self.notes[name] = f"{first.name} was read, as there is no {name} in the format {self.format}."
        elif others and not self.format:
            self.notes[name] = f"{first.name} was read, and not {others[0].name}."
        return first

    def _is_dataset(self, workbook: Path) -> bool:
        """Specs, logs and listings are workbooks too, so its name and its variables must both say so."""
        name = workbook.stem.upper()
        if not re.fullmatch(r"[A-Z]\w*", name) or ("_" in name and name.partition("_")[0] in self._named):
            return False
        found = _tables(workbook) or {}
        domains = {sheet.removeprefix("SUPP")[:2] for sheet in found if _DATASET_NAME.fullmatch(sheet)}
        if name in found:
            return _suits(name, found[name])
        is_ours = domains <= {name.removeprefix("SUPP")[:2]}
        return is_ours and any(_suits(name, variables) for variables in found.values())

    def unread(self) -> list[StudyWarning]:
        """A warning for each file that looks like a dataset and is not read."""
        found = []
        for path in self._files:
            name = path.name.partition(".")[0].upper()
            settled = name in self.datasets and (self.format or path in self._named[name])
            read = any(path == p and not isinstance(p, SheetPath) for p in self.datasets.values())
            if not settled and not read and (why := self._why_unread(path)):
                remedy = (
                    f"Save each dataset in a file of its own name, as {', '.join(FORMATS)}, or move this one."
                )
                part = " all" * (path in self.datasets.values())
                about = _first_word(path) or "SDTM"
                found.append(
                    StudyWarning("file-not-read", about, f"{path.name} is not{part} read: {why}.", remedy)
                )
        # A submission keeps the parts of a large domain there, and the whole domain here.
        for path in sorted(self.path.glob("[Ss][Pp][Ll][Ii][Tt]/*.*")):
            name = path.stem.upper()
            whole = name[:6] if name.startswith("SUPP") else name[:2]
            if format_of(path) in FORMATS and self.datasets.keys().isdisjoint([name, whole]):
                message = f"{path.parent.name}/{path.name} is not read, as it is in a subfolder."
                found.append(StudyWarning("file-not-read", name, message, "Move it beside the others."))
        return found

    def _why_unread(self, path: Path) -> str | None:
        if format_of(path) == "zip":
            inside = _members(path)
            absent = [
                m.name for m in inside or () if _looks_like_data(m) and m.stem.upper() not in self.datasets
            ]
            if absent or inside is None:
                return f"it is an archive{' with ' * bool(absent)}{', '.join(absent[:10])}"
        if _ARCHIVE.search(path.name.lower()):
            return "it is an archive"
        if format_of(path) == "xlsx":
            return self._why_no_dataset(path)
        return "its format is not one that is read" if _looks_like_data(path) else None

    def _why_no_dataset(self, workbook: Path) -> str | None:
        found, exact = _tables(workbook), _DATASET_NAME.fullmatch(workbook.stem.upper())
        if found is None:
            return "it is damaged or has a password" if _looks_like_data(workbook) else None
        if workbook in self.datasets.values():
            rest = [name for name in found if name not in self.datasets]
            return f"the name and variables of {', '.join(rest)} are not a dataset's" if rest else None
        records = [name for name, variables in found.items() if any(v.endswith("SEQ") for v in variables)]
        absent = [name for name in found if _DATASET_NAME.fullmatch(name) and name not in self.datasets]
        if absent or (records and (_looks_like_data(workbook) or not set(records) <= set(self.datasets))):
            return f"it has records on {', '.join(absent or records)}, but is not one dataset under its name"
        # lbhe is a dataset's name and no more, but lbspec may be just what it says.
        is_meant = exact and (found or len(workbook.stem.upper().removeprefix("SUPP")) <= 4)
        return "no sheet has the variables of a dataset with that name" if is_meant else None


def _files(folder: Path) -> list[Path]:
    try:
        # ~$ starts the lock file of an open spreadsheet.
        return sorted(p for p in folder.iterdir() if not (p.name.startswith((".", "~$")) or p.is_dir()))
    except OSError as error:
        raise _unreadable(error, folder) from error


def _by_name(files: list[Path]) -> dict[str, list[Path]]:
    found = defaultdict(list)
    for path in files:
        if format_of(path) in FORMATS and (format_of(path) != "json" or _is_dataset_json(path)):
            found[path.stem.upper()].append(path)
    return dict(sorted(found.items()))


def _unreadable(error: OSError, path: Path) -> AdamError:
    return AdamError(f"cannot read the folder: {error.strerror or error}", where=error.filename or path)


def _is_dataset_json(path: Path) -> bool:
    if path.name.lower() == "manifest.json":
        return False
    try:
        with path.open("rb") as file:
            ends = file.read(_SNIFFED_BYTES)
            file.seek(max(file.tell(), path.stat().st_size - _SNIFFED_BYTES))
            ends += file.read()
    except OSError as error:
        raise _unreadable(error, path) from error
    # A file too short to tell is kept, so that reading reports it and no data is passed over in silence.
    return b'"datasetJSONVersion"' in ends.replace(b"\0", b"") or not ends.strip(b"\0 \r\n").endswith(
        (b"}", b"]")
    )


def _looks_like_data(path: Path) -> bool:
    name = path.name.lower()
    return not _NOT_DATA.search(name) and bool(
        _DATA.search(name) or _DATASET_NAME.fullmatch(_first_word(path))
    )


def _first_word(path: Path) -> str:
    return re.split(r"[^A-Z0-9]", path.name.upper())[0]


def _suits(name: str, variables: set[str]) -> bool:
    """Whether a sheet of records has the variables that a dataset of this name would."""
    if len(name) == 2 or name == "RELREC":
        return True
    if not all(variable.isidentifier() for variable in variables):
        return False
    if name.startswith(("SUPP", "SQAP")):
        return {"QNAM", "QVAL"} <= variables
    if re.fullmatch(r"AD[A-Z0-9]{1,6}", name):
        return {"STUDYID", "USUBJID"} <= variables
    prefix = name[2:4] if name.startswith("AP") else name[:2]
    topics = {f"{prefix}{topic}" for topic in ("TESTCD", "TRT", "TERM")}
    return {"STUDYID", f"{prefix}SEQ"} <= variables and bool(topics & variables)


def _members(archive: Path) -> list[Path] | None:
    try:
        with ZipFile(archive) as file:
            paths = [Path(entry.filename) for entry in file.infolist() if not entry.is_dir()]
    except (BadZipFile, OSError):
        return None
    return [path for path in paths if not path.name.startswith(".")]


def _tables(workbook: Path) -> dict[str, set[str]] | None:
    """The variables of each sheet that holds records, or None if the workbook cannot be opened."""
    from adam.io.xlsx_sheets import dataset_name, opened, sheets

    try:
        with opened(workbook) as book:
            found = [sheet for sheet in sheets(book) if sheet.is_dataset]
    except (AdamError, OSError):
        return None
    return {dataset_name(sheet.name): {name.upper() for name in sheet.names.values()} for sheet in found}
