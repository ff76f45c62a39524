"""Reads CSV, which states no types. They come from the standard wherever it has a say."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from adam.errors import AdamError, Problems
from adam.io.csv_table import Table, read_table
from adam.io.dataset import Column, Dataset
from adam.io.normalise import assemble
from adam.io.spellings import parse_temporal
from adam.io.standard import adam_type, sdtm_type
from adam.io.text import decode

MISSING_NUMBER = r"^(NA|NaN|nan|NULL|\.[A-Z_]?)$"  # As R, Python, databases and SAS write a missing number.
_NUMBER = r"^[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?$"
_CODE = r"^\+|^-?0[0-9]|^-?[0-9]{16,}$"  # Looks like a number, but would not survive as one.
_GROUPED = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"  # 1,234 or 1.234: a thousand, or one and a bit?
_ENDINGS = {"DTM": "datetime", "DT": "date", "TM": "time"}


def read(path: Path, encoding: str | None, limit: int | None, *, sdtm: bool = False) -> Dataset:
    text, notes = decode(path.read_bytes(), where=path.name, encoding=encoding)
    table = read_table(text, path, limit)
    sdtm = sdtm or is_sdtm(path.stem, table.frame.columns)
    return typed(
        path.stem, replace(table, notes=notes + table.notes), sdtm=sdtm, stated={}, convert=not limit
    )


def typed(name: str, table: Table, *, sdtm: bool, stated: Mapping[str, str], convert: bool) -> Dataset:
    """A table's text with its types. `stated` says which variables are known to be `number` or `text`."""
    frame = table.frame
    _refuse_totals(table)
    numeric = [
        values
        for values in frame.select(pl.col(pl.String))
        if stated.get(values.name) == "number"
        or (values.name not in stated and _is_numeric(values, table.separator, sdtm))
    ]
    if convert:
        frame = frame.with_columns(_numbers(numeric, table))
    if not sdtm:
        frame = frame.with_columns(_temporal(values) for values in frame if values.dtype == pl.String)
    texts = [values for values in frame if values.dtype == pl.String]
    return assemble(
        name, "", [(values, Column()) for values in frame], (*table.notes, *_doubts(numeric, texts, sdtm))
    )


def _refuse_totals(table: Table) -> None:
    if "USUBJID" not in table.frame.columns or table.frame.is_empty():
        return
    last = table.frame.row(-1, named=True)
    label = next((value for value in last.values() if value is not None), "")
    if last["USUBJID"] in (None, label) and re.fullmatch(
        r"(grand )?totals?:?|sum:?", str(label), re.IGNORECASE
    ):
        raise AdamError(f"{table.lines.name.lower()} {table.lines[-1]} holds totals", remedy="Remove it.")


def _doubts(numeric: Sequence[pl.Series], texts: Sequence[pl.Series], sdtm: bool) -> Iterator[str]:
    """Notes on variables that stayed text though the writer may have meant otherwise."""
    if any((values == "NA").any() for values in numeric) and (
        kept := [values.name for values in texts if (values == "NA").any()]
    ):
        yield (
            f"NA is missing in numbers, but stays the text NA in {', '.join(kept)}. "
            'If it means missing there too, write the file with blanks (na = "" in R).'
        )
    for values in [] if sdtm else texts:
        if adam_type(values.name) == "number" and values.count():
            yield f"{values.name} stays text, as not all of its values are plain numbers."
        elif values.name.endswith(("DT", "DTM")) and values.str.contains("[0-9]").any():
            yield f"{values.name} stays text, as not all its values are dates like 2014-01-31 or 31JAN2014."


def is_sdtm(stem: str, names: Sequence[str]) -> bool:
    has_domain = "STUDYID" in names and ("DOMAIN" in names or "RDOMAIN" in names)
    # ADaM datasets may carry DOMAIN over.
    analysis = any(re.fullmatch(r"PARAMCD|AVAL|ASTDT|TRT(01)?[PA]|SAFFL", name) for name in names)
    return has_domain and not analysis and not stem.upper().startswith("AD")


def _is_numeric(values: pl.Series, separator: str, sdtm: bool) -> bool:
    if sdtm:
        return sdtm_type(values.name) == "number"
    standard = adam_type(values.name)
    if standard == "text":
        return False
    distinct = values.unique().drop_nulls().str.strip_chars()
    if standard == "number":
        distinct = distinct.filter(~distinct.str.contains(MISSING_NUMBER))
    else:
        distinct = distinct.filter(distinct != ".")
        if distinct.is_empty() or distinct.str.contains(_CODE).any():
            # At an interim, nobody may have a day of rescue yet.
            return distinct.is_empty() and bool(re.search("(?<!STU)(?<!BO)DY$", values.name))
        # Sections 4.1 and 4.10 are different, though the numbers are not.
        numbers = distinct.unique().cast(pl.Float64, strict=False)
        if (
            values.name.upper().endswith(("NO", "ID", "CD", "CODE", "REF"))
            and numbers.drop_nulls().is_duplicated().any()
        ):
            return False
    has_stray_comma = separator == "," and distinct.str.contains(",", literal=True).any()
    return distinct.str.contains(_NUMBER).all() and not has_stray_comma


def _numbers(columns: Sequence[pl.Series], table: Table) -> list[pl.Series]:
    columns = [
        values.str.strip_chars().str.replace(MISSING_NUMBER, "").replace("", None) for values in columns
    ]
    mark = _decimal_mark(columns, table.separator)
    problems, converted = Problems(), []
    for values in columns:
        numbers = values.str.replace(mark, ".", literal=True).cast(pl.Float64, strict=False)
        bad = values.is_not_null() & ~numbers.is_finite().fill_null(False)
        if mark == ",":
            bad |= values.str.contains(".", literal=True)
        if bad.any():
            problems.add(
                AdamError(
                    f"{values.name} must be a number",
                    records=pl.DataFrame([table.lines, values.alias(values.name)]).filter(bad),
                    remedy=f"Write numbers like 1234{mark}5, with no units or thousands separators.",
                )
            )
        converted.append(numbers)
    problems.raise_any()
    return converted


def _decimal_mark(columns: Sequence[pl.Series], separator: str) -> str:
    """The file's one decimal mark: an error if its numbers leave that open."""
    if separator == "," or not columns:
        return "."
    distinct = pl.concat([values.unique(maintain_order=True).drop_nulls().alias("") for values in columns])
    distinct = distinct.filter(distinct.str.contains(_NUMBER))
    commas, points = (distinct.filter(distinct.str.contains(mark, literal=True)) for mark in ",.")
    if len(commas) and len(points):
        raise AdamError(
            f"numbers have both commas ({commas[0]}) and points ({points[0]})",
            remedy="Save the file with one decimal mark and no thousands separators.",
        )
    mark, marked = (",", commas) if len(commas) else (".", points)
    usual = "," if separator == ";" else "."
    if mark != usual and len(marked) and marked.str.contains(_GROUPED).all():
        raise AdamError(
            f"{marked[0]} may have a decimal mark or a thousands separator, and no other number shows which",
            remedy="Save the file with commas between values, decimal points and no thousands separators.",
        )
    return mark


def _temporal(values: pl.Series) -> pl.Series:
    """ADaM's *DT, *DTM and *TM as dates and times, if every value is one."""
    kind = next((kind for ending, kind in _ENDINGS.items() if values.name.endswith(ending)), None)
    if kind is None or adam_type(values.name) == "text":
        return values
    parsed = parse_temporal(values, kind)
    unread = values.filter(parsed.is_null()).drop_nulls()
    readable = unread.str.strip_chars().str.contains(MISSING_NUMBER).all() and (
        parsed.count() or unread.is_empty()
    )
    return parsed if readable else values
