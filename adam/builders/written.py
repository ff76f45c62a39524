"""Which variables a dataset is written with, and which of them are its keys."""

from __future__ import annotations

from collections.abc import Iterator
from fnmatch import fnmatchcase

from adam.builders.draft import Draft
from adam.builders.inputs import Missing
from adam.builders.work import placed
from adam.errors import AdamError, Problems
from adam.spec.datasets import DatasetSpec

# So much rests on these that their absence is worth a note.
_EXPECTED = ("TRTSDT", "TRTA", "ADT", "ASTDT", "ABLFL", "TRTEMFL")


def _expand(draft: Draft[DatasetSpec], names: list[str]) -> list[str]:
    """`--SEQ` is each source domain's, and a name with * matches the source's variables."""
    sources = draft.origins[: len(draft.spec.source)]
    columns = list(dict.fromkeys(name for origin in sources for name in origin.dataset.frame.columns))
    expanded = []
    for name in names:
        if "*" in name or "--" in name:
            patterns = [name.rstrip("?").replace("--", domain) for domain in draft.work.domains or ["??"]]
            expanded += [
                column
                for column in columns
                if column != "DOMAIN" and any(fnmatchcase(column, p) for p in patterns)
            ]
        else:
            expanded.append(name)
    return expanded


def written_variables(draft: Draft[DatasetSpec]) -> list[str]:
    """The variables to write. Each is tried, so that one run reports every failure."""
    spec, work, problems = draft.spec, draft.work, Problems()
    own = [name for name in spec.variables if not name.startswith("_")]
    if draft.says("keep"):
        wanted = [*_expand(draft, spec.keep), *_expand(draft, spec.add), *own]
    else:
        standard = [f"{name}?" for name in _expand(draft, spec.keep)]
        core = [] if work.name == "ADSL" else draft.study.study.core
        wanted = [*standard[:2], *core, *standard[2:], *draft.shown, *_expand(draft, spec.add), *own]
    dropped, names = _expand(draft, spec.drop), []
    for name in dict.fromkeys(entry.rstrip("?") for entry in wanted):
        place = ("variables", name) if name in own else ("keep" if draft.says("keep") else "add",)
        with problems.catch(), placed(draft.file.document.where(*place), name):
            if name not in dropped and _derived(draft, name, required=name in wanted):
                names.append(name)
    for name in spec.variables:
        if name.startswith("_"):
            with problems.catch():
                work.has(name)
    problems.raise_any()
    # Other datasets learn from ADSL's flags that a time was imputed, so there they are always written.
    if work.name == "ADSL" or not draft.says("keep"):
        for flag in _imputation_flags(draft, names):
            if flag not in names and (flag not in dropped or work.name == "ADSL") and work.has(flag):
                names.append(flag)
    return names


def numbered_last(draft: Draft[DatasetSpec], name: str) -> bool:
    """ASEQ follows from the final order, unless the spec derives it."""
    return name == "ASEQ" and not draft.variable(name).kind


def _derived(draft: Draft[DatasetSpec], name: str, *, required: bool) -> bool:
    try:
        return numbered_last(draft, name) or bool(draft.work.need(name))
    except Missing as reason:
        if required:
            raise
        if name in _EXPECTED and name in draft.work.rules:
            draft.work.inputs.note(
                f"left out {name} and what rests on it: {reason.message.rpartition(': ')[2]}"
            )
        return False


def _imputation_flags(draft: Draft[DatasetSpec], names: list[str]) -> Iterator[str]:
    for name, variable in draft.variables.items():
        if rule := variable.date:
            prefix = name.removesuffix("DT")
            if rule.impute and name in names and len(name) < 8:
                yield f"{prefix}DTF"
            if rule.time and f"{name}M" in names:
                yield f"{prefix}TMF"


def written_keys(draft: Draft[DatasetSpec], names: list[str]) -> list[str]:
    keys = [key.rstrip("?") for key in _expand(draft, draft.spec.keys)]
    unwritten = [key for key in keys if key not in names]
    if draft.says("keys") and unwritten:
        where = draft.file.document.where("keys")
        raise AdamError(
            f"the key {unwritten[0]} is not written", where=where, remedy="Put it in `add` or `keep`."
        )
    if not draft.says("keys") and hasattr(draft.spec, "nca"):
        keys += draft.spec.nca.by
    return list(dict.fromkeys(key for key in keys if key in names))
