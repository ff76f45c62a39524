"""Which variables a dataset is written with, and which of them are its keys."""

from __future__ import annotations

from collections.abc import Iterator
from fnmatch import fnmatchcase

from adam.engine.context import BuildContext
from adam.engine.inputs import Missing
from adam.engine.rule import placed
from adam.errors import AdamError, Problems
from adam.spec.datasets import DatasetSpec
from adam.warning import StudyWarning

# So much rests on these that their absence is worth a warning, or a note.
_ESSENTIAL = ("ABLFL", "TRTEMFL")
_EXPECTED = ("TRTSDT", "TRTA", "ADT", "ASTDT", *_ESSENTIAL)


def _expand(context: BuildContext[DatasetSpec], names: list[str]) -> list[str]:
    """`--SEQ` is each source domain's, and a name with * matches the source's variables."""
    sources = context.origins[: len(context.spec.source)]
    columns = list(dict.fromkeys(name for origin in sources for name in origin.dataset.frame.columns))
    expanded = []
    for name in names:
        if "*" in name or "--" in name:
            patterns = [name.rstrip("?").replace("--", domain) for domain in context.data.domains or ["??"]]
            expanded += [
                column
                for column in columns
                if column != "DOMAIN" and any(fnmatchcase(column, p) for p in patterns)
            ]
        else:
            expanded.append(name)
    return expanded


def written_variables(context: BuildContext[DatasetSpec]) -> list[str]:
    """The variables to write. Each is tried, so that one run reports every failure."""
    spec, data, problems = context.spec, context.data, Problems()
    own = [name for name in spec.variables if not name.startswith("_")]
    if context.says("keep"):
        wanted = [*_expand(context, spec.keep), *_expand(context, spec.add), *own]
    else:
        standard = [f"{name}?" for name in _expand(context, spec.keep)]
        core = [] if data.name == "ADSL" else context.study.study.core
        wanted = [*standard[:2], *core, *standard[2:], *context.shown, *_expand(context, spec.add), *own]
    dropped, names = _expand(context, spec.drop), []
    for name in dict.fromkeys(entry.rstrip("?") for entry in wanted):
        place = ("variables", name) if name in own else ("keep" if context.says("keep") else "add",)
        with problems.catch(), placed(context.file.document.where(*place), name):
            if name not in dropped and _derived(context, name, required=name in wanted):
                names.append(name)
    for name in spec.variables:
        if name.startswith("_"):
            with problems.catch():
                data.try_derive(name)
    problems.raise_any()
    # Other datasets learn from ADSL's flags that a time was imputed, so there they are always written.
    if data.name == "ADSL" or not context.says("keep"):
        for flag in _imputation_flags(context, names):
            if flag not in names and (flag not in dropped or data.name == "ADSL") and data.try_derive(flag):
                names.append(flag)
    return names


def numbered_last(context: BuildContext[DatasetSpec], name: str) -> bool:
    """ASEQ follows from the final order, unless the spec derives it."""
    return name == "ASEQ" and not context.variable(name).kind


def _derived(context: BuildContext[DatasetSpec], name: str, *, required: bool) -> bool:
    try:
        return numbered_last(context, name) or bool(context.data.derive(name))
    except Missing as reason:
        if required:
            raise
        if name in _EXPECTED and name in context.data.rules:
            message = f"left out {name} and what rests on it: {reason.message.rpartition(': ')[2]}"
            if name in _ESSENTIAL:
                remedy = f"Derive what it needs, or put {name} under `drop`."
                context.data.inputs.warnings.append(
                    StudyWarning("left-out", context.data.name, message, remedy)
                )
            else:
                context.data.inputs.note(message)
        return False


def _imputation_flags(context: BuildContext[DatasetSpec], names: list[str]) -> Iterator[str]:
    for name, variable in context.variables.items():
        if rule := variable.date:
            prefix = name.removesuffix("DT")
            if rule.impute and name in names and len(name) < 8:
                yield f"{prefix}DTF"
            if rule.time and f"{name}M" in names:
                yield f"{prefix}TMF"


def written_keys(context: BuildContext[DatasetSpec], names: list[str]) -> list[str]:
    keys = [key.rstrip("?") for key in _expand(context, context.spec.keys)]
    unwritten = [key for key in keys if key not in names]
    if context.says("keys") and unwritten:
        where = context.file.document.where("keys")
        raise AdamError(
            f"the key {unwritten[0]} is not written", where=where, remedy="Put it in `add` or `keep`."
        )
    if not context.says("keys") and hasattr(context.spec, "nca"):
        keys += context.spec.nca.by
    return list(dict.fromkeys(key for key in keys if key in names))
