"""Chooses the variables that pair records: from Define-XML, or from the data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from adam.errors import AdamError
from adam.qc.sides import RESULT_KEYS, is_results

_ALWAYS = "USUBJID|PARAMCD"
_SOURCE = r"[A-Z]{2}SEQ SRCDOM SRCSEQ"
_TIMING = "BASETYPE APERIOD AVISITN AVISIT ATPTREF ATPTN ATPT DTYPE"
_OTHER = (
    r"PARAM PARCAT\d+ [A-Z]{2}TESTCD RDOMAIN IDVAR IDVARVAL QNAM TSPARMCD [A-Z]{2}(TERM|TRT|DECOD) "
    r"VISITNUM VISIT [A-Z]{2}TPTNUM ADT ADTM ASTDT ASTDTM AENDT [A-Z]{2}(ST)?DTC [A-Z]{2}(SPEC|LOC|LAT|POS) "
    r"AFEYE STUDYID"
)
# Two programmers often number ASEQ differently, so it is the last resort.
_ORDERS = (f"{_SOURCE} {_TIMING} {_OTHER} ASEQ", f"{_TIMING} {_OTHER} {_SOURCE} ASEQ")


def define_keys(folder: Path, name: str) -> tuple[Path, list[str]] | None:
    """A dataset's keys in the folder's define.xml, if it is described there with any."""
    path = next((path for path in sorted(folder.glob("*")) if path.name.lower() == "define.xml"), None)
    if path is None:
        return None
    from lxml import etree

    try:
        root = etree.fromstring(path.read_bytes(), etree.XMLParser(resolve_entities=False, no_network=True))
        names = {item.get("OID"): item.get("Name", "") for item in root.iter("{*}ItemDef")}
        for group in root.iter("{*}ItemGroupDef"):
            if name in (group.get("Name", "").upper(), group.get("SASDatasetName", "").upper()):
                references = [item for item in group.findall("{*}ItemRef") if item.get("KeySequence")]
                references.sort(key=lambda item: int(item.get("KeySequence")))
                keys = [names.get(item.get("ItemOID"), item.get("ItemOID", "")) for item in references]
                # Define-XML 1.0 lists them in an attribute.
                listed = (text for key, text in group.items() if key.endswith("}DomainKeys"))
                keys = keys or re.findall(r"\w+", next(listed, ""))
                return (path, [key.upper() for key in keys]) if keys else None
    except (OSError, ValueError, etree.XMLSyntaxError) as error:
        raise AdamError(
            f"cannot read the keys: {error}", where=path, remedy="Repair the file, or give --keys."
        ) from error
    return None


def infer_keys(base: pl.DataFrame, compare: pl.DataFrame) -> list[str]:
    """The identifiers that tell records apart and pair the most of them; none if there are no such."""
    names = base.columns
    if is_results(names):
        return [name for name in RESULT_KEYS if name in names]
    both = pl.concat([base.with_columns(side=pl.lit(0)), compare.with_columns(side=pl.lit(1))])
    always = _matching(names, _ALWAYS.split("|"))
    choices = [_fewest(both, always, _matching(names, order.split())) for order in _ORDERS]
    if any(choices):
        # A key that the two sides derive differently would hide every other difference in its records.
        return max(choices, key=lambda keys: (-_repeats(both, keys), _paired(base, compare, keys)))
    keys = _fewest(both, [], [values.name for values in both.drop("side") if _may_identify(values)])
    return [] if _repeats(both, keys) or len(keys) == len(names) else keys


def _matching(names: Sequence[str], patterns: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for pattern in patterns for name in names if re.fullmatch(pattern, name)))


def _may_identify(values: pl.Series) -> bool:
    return values.dtype != pl.Float64 or (values == values.floor()).all()


def _fewest(both: pl.DataFrame, always: list[str], candidates: list[str]) -> list[str]:
    """Add candidates while they separate records, then drop those that later ones made needless."""
    added: list[str] = []
    repeats = _repeats(both, always)
    for name in candidates:
        if repeats and (fewer := _repeats(both, [*always, *added, name])) < repeats:
            added, repeats = [*added, name], fewer
    for name in added[:-1]:
        rest = [other for other in added if other != name]
        if _repeats(both, [*always, *rest]) == repeats:
            added = rest
    return [*always, *added]


def _repeats(both: pl.DataFrame, keys: list[str]) -> int:
    return both.height - both.select("side", *keys).hash_rows().n_unique()


def _paired(base: pl.DataFrame, compare: pl.DataFrame, keys: list[str]) -> int:
    return base.select(keys).join(compare.select(keys), on=keys, how="semi", nulls_equal=True).height
