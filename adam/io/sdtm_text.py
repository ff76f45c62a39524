"""Keeps stray blanks from splitting SDTM's subjects and categories, and finds other near-duplicates."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import polars as pl

from adam.io.dataset import Dataset
from adam.io.standard import sdtm_type
from adam.warning import StudyWarning

# Blanks, tabs and line ends, then spaces that are non-breaking, wide, or have no width at all.
INVISIBLE = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
# Text of over 200 characters goes on in numbered variables, where a blank at the start parts two words.
_CONTINUED = r"^(COVAL|TSVAL|..(TERM|TRT|ORRES|ACNOT))[0-9]+$"
# Units are left out, as mU and MU are not the same. So is text that is recorded verbatim.
_CATEGORY = re.compile(
    r"(ACT)?ARM(CD)?|VISIT|EPOCH|SEX|RACE|ETHNIC|COUNTRY|SITEID|E[XC]TRT"
    r"|..(DECOD|BODSYS|SOC|S?CAT|TEST(CD)?|TPT|POS|LOC|LAT|SPEC|METHOD|SEV|SER|REL|OUT|ACN|OCCUR|STAT|NRIND)"
)
_SHOWN = 5


def bare(values: pl.Series) -> pl.Series:
    """Any text without what is invisible at its ends."""
    return values.str.strip_chars(INVISIBLE).replace("", None) if values.dtype == pl.String else values


def trimmed(dataset: Dataset, path: Path) -> Dataset:
    """A domain with bare text, and a note of the variables that were not."""
    frame, changed = dataset.frame, []
    distinct = pl.col(pl.String).unique().implode()
    padded = frame.select(
        distinct.list.eval(pl.element() != pl.element().str.strip_chars(INVISIBLE)).list.any()
    )
    for name in padded.columns:
        values = frame[name]
        if not padded[name].item() or re.match(_CONTINUED, name):
            continue
        tidy = bare(values)
        if name == "QVAL" and frame.schema.get("QNAM") == pl.String:
            tidy = values.zip_with(frame["QNAM"].str.contains(_CONTINUED).fill_null(False), tidy)
        # Line numbers are often aligned to the right, which makes them sort as numbers do.
        is_aligned = name.endswith("SPID") and tidy.n_unique() == values.n_unique()
        if not is_aligned and not tidy.equals(values):
            changed.append(tidy)
    # SAS writes a number as text with blanks before it, so that is nothing to remark on.
    names = ", ".join(
        values.name for values in changed if values.name != "IDVARVAL" and sdtm_type(values.name) != "number"
    )
    notes = [f"{path.name}: blanks were removed from the ends of values of {names}."] * bool(names)
    return replace(dataset, frame=frame.with_columns(changed), notes=(*dataset.notes, *notes))


def spelling_warnings(frame: pl.DataFrame, domain: str) -> list[StudyWarning]:
    """A warning if values of a category differ only in case or in their spaces. They stay as they are."""
    names = [name for name, dtype in frame.schema.items() if dtype == pl.String and _CATEGORY.fullmatch(name)]
    names += ["USUBJID"] * (domain == "DM" and "USUBJID" in frame.columns)
    # A planned arm and an actual one are compared with each other.
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(name.removeprefix("ACT"), []).append(name)
    found, subjects = [], set[str]()
    for group in groups.values():
        distinct = pl.concat([frame[name].unique().alias("value") for name in group]).unique().drop_nulls()
        keys = distinct.str.normalize("NFKC").str.to_uppercase().str.replace_all(rf"[\s{INVISIBLE}]", "")
        for key in keys.filter(keys.is_duplicated()).unique().sort():
            uses = {
                v: sum((frame[name] == v).sum() for name in group)
                for v in distinct.filter(keys == key).sort()
            }
            found.append(f"{'/'.join(group)} has {' and '.join(map(repr, uses))}")
            rarer = sorted(uses, key=uses.__getitem__)[:-1]
            if "USUBJID" in frame.columns:
                subjects |= set(
                    frame.filter(pl.any_horizontal(pl.col(group).is_in(rarer)))["USUBJID"].drop_nulls()
                )
    if not found:
        return []
    more = f"; and {len(found) - _SHOWN} more" * (len(found) > _SHOWN)
    message = (
        f"Values that differ only in case or spacing count as different: {'; '.join(found[:_SHOWN])}{more}."
    )
    remedy = "Spell each one way in SDTM, or join them in the spec with UPPER or `map` and accept this."
    return [StudyWarning("spellings-differ", domain, message, remedy, tuple(sorted(subjects)))]
