"""A study's spec folder, read whole and laid over the standard."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from adam.errors import AdamError, Problems, nearest
from adam.spec import datasets, findings
from adam.spec.document import Document, Key
from adam.spec.study import Study, read_study
from adam.spec.variables import Terms, Variable

OCCURRENCES = dict.fromkeys(("occurrences", "adae", "adcm", "admh"), datasets.Occurrences)
FINDINGS = dict.fromkeys(("findings", "advs", "adeg", "adeff", "adpd", "adex"), findings.Findings)
MODELS: dict[str, type[datasets.DatasetSpec]] = {
    "adsl": datasets.Adsl,
    **OCCURRENCES,
    **FINDINGS,
    "adlb": findings.Adlb,
    "adpk": findings.Adpk,
    "adpp": findings.Adpp,
    "adtte": datasets.Adtte,
    "other": datasets.DatasetSpec,
}
# A study amends these settings key by key, and replaces any other whole.
AMENDED = ("baseline", "on_treatment", "doses", "nca")
_NAME = re.compile(r"[A-Z][A-Z0-9_]{0,7}")


def bundled(name: str) -> Path:
    """A folder that ships with the package: inside it in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "_bundled" / name if (package / "_bundled").is_dir() else package.parent / name


STANDARD = bundled("specs") / "standard"


@dataclass(frozen=True)
class Definition:
    """A variable as one file describes it. `own` is false for the standard's."""

    variable: Variable
    where: str
    own: bool


@dataclass(frozen=True)
class DatasetFile:
    name: str
    spec: datasets.DatasetSpec
    document: Document
    dataset_class: str
    standard: dict[str, Definition]


@dataclass(frozen=True)
class StudySpec:
    folder: Path
    study: Study
    document: Document
    datasets: dict[str, DatasetFile]

    def codelist(self, name: str) -> Terms:
        known = _standard_codelists() | self.study.codelists
        if name not in known:
            raise AdamError(f"there is no codelist {name}", remedy=nearest(name, known))
        return known[name]

    def definitions(self, file: DatasetFile) -> dict[str, Definition]:
        """The study's variables for one dataset: those of study.yaml, and over them the dataset's own."""
        shared = {} if file.name == "ADSL" else self.study.variables
        found = {
            name: Definition(v, self.document.where("variables", name), True) for name, v in shared.items()
        }
        for name, variable in file.spec.variables.items():
            merged = variable.over(found[name].variable) if name in found else variable
            found[name] = Definition(merged, file.document.where("variables", name), True)
        return found


def load_spec(folder: Path) -> StudySpec:
    """Read study.yaml and every file in datasets/, and report all their faults together."""
    problems, files = Problems(), dict[str, DatasetFile]()
    with problems.catch():
        study, document = read_study(folder)
    for path in spec_files(folder / "datasets"):
        with problems.catch():
            file = _dataset(path)
            if files.setdefault(file.name, file) is not file:
                raise AdamError(f"{file.name} has two files", where=path, remedy="Keep one.")
    problems.raise_any()
    if "ADSL" not in files:
        raise AdamError("there is no datasets/adsl.yaml", where=folder, remedy="Every study needs an ADSL.")
    return StudySpec(folder, study, document, {"ADSL": files["ADSL"]} | files)


def code_files(folder: Path) -> list[Path]:
    """derive.py and the modules that it may import: those in the spec folder, and one folder down."""
    return sorted([*folder.glob("*.py"), *folder.glob("[!.]*/*.py")])


def spec_files(folder: Path) -> list[Path]:
    paths = folder.iterdir() if folder.is_dir() else []
    return sorted(p for p in paths if p.suffix.lower() in (".yaml", ".yml") and not p.name.startswith("."))


def _dataset(path: Path) -> DatasetFile:
    document, name = Document.read(path), path.stem.upper()
    if not (_NAME.fullmatch(name) and name.startswith("AD")):
        raise AdamError(
            f"{name} cannot name an ADaM dataset",
            where=path,
            remedy="Use AD and up to six letters or digits.",
        )
    own = document.data if isinstance(document.data, dict) else {}
    builder = own.get("builder")
    if not isinstance(builder, str) or builder not in MODELS:
        message = f"there is no builder {builder}" if builder else "builder is required"
        raise AdamError(message, where=document.where("builder"), remedy=nearest(str(builder), MODELS))
    if (builder == "adsl") != (name == "ADSL"):
        raise AdamError("the builder adsl goes with adsl.yaml", where=document.where("builder"))
    defaults, variables = _standard(builder)
    merged = _amend({key: value for key, value in defaults.items() if key != "class"}, own)
    return DatasetFile(
        name, document.validate(MODELS[builder], merged), document, defaults["class"], variables
    )


def _amend(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = [key for key in AMENDED if isinstance(base.get(key), dict) and isinstance(own.get(key), dict)]
    return base | own | {key: base[key] | own[key] for key in both}


@cache
def _standard(builder: str) -> tuple[dict[str, Any], dict[str, Definition]]:
    """A builder's default settings and standard derivations."""
    document = Document.read(STANDARD / "datasets" / f"{builder}.yaml")
    data = dict(document.data)
    settings, variables = _standard(data.pop("extends")) if "extends" in data else ({}, {})
    at: list[Key] = ["variables"]
    own = document.validate(dict[str, Variable], data.pop("variables", {}), at)
    variables = variables | {
        name: Definition(v.over(variables[name].variable) if name in variables else v, "", False)
        for name, v in own.items()
    }
    settings = _amend(settings, data)
    if "add" in settings:
        settings["keep"] = [*settings["keep"], *settings.pop("add")]
    return settings, variables


@cache
def _standard_codelists() -> dict[str, Terms]:
    document = Document.read(STANDARD / "codelists.yaml")
    return document.validate(dict[str, Terms], document.data)


@cache
def _dictionary() -> tuple[dict[str, Variable], list[tuple[re.Pattern[str], Variable]]]:
    document = Document.read(STANDARD / "variables.yaml")
    variables = document.validate(dict[str, Variable], document.data)
    wildcards = {"xx": "([0-9]{2})", "zz": "([0-9]{2})", "y": "([0-9]{1,2})", "--": "[A-Z]{2}"}
    patterns = [
        (re.compile(re.sub("xx|zz|y|--", lambda found: wildcards[found[0]], name)), variable)
        for name, variable in variables.items()
        if not _NAME.fullmatch(name)
    ]
    return variables, patterns


@cache
def _sdtm_labels() -> dict[str, str]:
    document = Document.read(STANDARD / "sdtm_labels.yaml")
    return document.validate(dict[str, str], document.data)


def sdtm_label(name: str) -> str:
    """The usual label of an SDTM variable, or nothing."""
    return _sdtm_labels().get(name) or _sdtm_labels().get(f"--{name[2:]}", "")


def standard_variable(name: str) -> Variable:
    """What the standard says of a variable. In its label, # stands for the number in the name."""
    exact, patterns = _dictionary()
    if name in exact:
        return exact[name]
    for pattern, variable in patterns:
        if match := pattern.fullmatch(name):
            number = "".join(match.groups())
            return variable.model_copy(update={"label": (variable.label or "").replace("#", number)})
    return Variable()
