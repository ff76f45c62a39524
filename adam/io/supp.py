"""Turns supplemental qualifiers (SUPP--) into variables of their parent domain."""

from __future__ import annotations

from dataclasses import replace

import polars as pl

from adam.errors import AdamError, Problems
from adam.io.dataset import Column, Dataset

_ROW = "_row"
_KEY = "_key"


class Qualifier(Column):
    """A variable that came from SUPP--, and is not in the parent's file."""


def merge_supp(parent: Dataset, supp: pl.DataFrame, where: object, problems: Problems) -> Dataset:
    """`parent` with a text variable for each QNAM, labelled by its QLABEL."""

    def report(message: str, remedy: str, records: pl.DataFrame | None = None) -> None:
        problems.add(AdamError(message, where=where, records=records, remedy=remedy))

    subject = "APID" if "APID" in supp.columns and "APID" in parent.frame.columns else "USUBJID"
    if absent := [name for name in (subject, "QNAM", "QVAL") if name not in supp.columns]:
        report(f"there is no {', '.join(absent)}", "A SUPP-- dataset needs USUBJID, QNAM and QVAL.")
        return parent
    if subject not in parent.frame.columns:
        report(f"{parent.name} has no {subject} to attach qualifiers by", "Add it, or remove this file.")
        return parent
    supp = _tidied(supp, subject)
    keys = [subject, "IDVAR", "IDVARVAL", "QNAM"]
    if supp["QNAM"].has_nulls():
        report("QNAM is blank", "Name the qualifier.", supp.filter(pl.col("QNAM").is_null()).select(keys))
        supp = supp.drop_nulls("QNAM")
    if supp.is_empty():
        return parent

    groups = supp.partition_by("IDVAR")
    linked = pl.concat(_linked(parent.frame, group, subject) for group in groups)
    if linked[_ROW].has_nulls():
        report(
            f"qualifiers have no parent record in {parent.name}",
            f"Correct {subject}, IDVAR or IDVARVAL, or remove them.",
            linked.filter(pl.col(_ROW).is_null()).select(keys),
        )
    linked = linked.drop_nulls([_ROW, "QVAL"])

    frame, columns = parent.frame, dict(parent.columns)
    by_name = linked.partition_by("QNAM", as_dict=True)
    # Sorted, so that the order of the file's rows decides nothing.
    for name, label in supp.group_by("QNAM").agg(pl.col("QLABEL").min()).sort("QNAM").rows():
        rows = by_name.get((name,), linked.clear())
        if name not in frame.columns:
            frame = frame.with_columns(pl.lit(None, pl.String).alias(name))
            columns[name] = Qualifier(label or "")
        elif not _agrees(frame[name], rows):
            report(
                f"QNAM {name} is also a variable of {parent.name}, with other values", "Rename one of them."
            )
            continue
        if rows[_ROW].n_unique() < rows.height:
            clashes = rows.filter(pl.col("QVAL").n_unique().over(_ROW) > 1).select(*keys, "QVAL")
            if clashes.height:
                report(f"a record has more than one value of {name}", "Keep one.", clashes)
        frame = frame.with_columns(_scattered(frame[name], rows))
    return replace(parent, frame=frame, columns=columns)


def _tidied(supp: pl.DataFrame, subject: str) -> pl.DataFrame:
    def text(name: str) -> pl.Expr:
        values = pl.col(name) if name in supp.columns else pl.lit(None, pl.String).alias(name)
        return values.str.strip_chars().replace("", None)

    upper = (text(name).str.to_uppercase() for name in ("IDVAR", "QNAM"))
    return supp.select(subject, *upper, text("IDVARVAL"), text("QLABEL"), "QVAL")


def _linked(parent: pl.DataFrame, supp: pl.DataFrame, subject: str) -> pl.DataFrame:
    """Qualifiers with one IDVAR, a row for each parent record; the parent's row is null if there is none."""
    idvar = supp["IDVAR"][0]
    value = pl.col("IDVARVAL")
    if idvar is None:  # The qualifier is the subject's; an IDVARVAL without an IDVAR points nowhere.
        ours, theirs = value.is_null(), pl.col(subject).is_not_null()
    elif idvar not in parent.columns:
        return supp.with_columns(pl.lit(None, pl.get_index_type()).alias(_ROW))
    elif parent.schema[idvar] == pl.Float64:
        # Rounded, as a visit number that was computed (24 + 0.04) may differ from its text in the last bit.
        ours, theirs = value.cast(pl.Float64, strict=False).round(8), pl.col(idvar).round(8)
    else:
        ours, theirs = value, pl.col(idvar).cast(pl.String).str.strip_chars()
    index = parent.select(subject, theirs.alias(_KEY)).with_row_index(_ROW)
    keyed = supp.with_columns(ours.alias(_KEY))
    return keyed.join(index, on=[subject, _KEY], how="left", maintain_order="left").drop(_KEY)


def _agrees(values: pl.Series, rows: pl.DataFrame) -> bool:
    """Whether a variable that the parent already has is blank or equal wherever a qualifier applies."""
    return values.dtype == pl.String and (values.gather(rows[_ROW]) == rows["QVAL"]).all()


def _scattered(values: pl.Series, rows: pl.DataFrame) -> pl.Series:
    source = pl.repeat(None, len(values), dtype=pl.Int64, eager=True)
    source.scatter(rows[_ROW], pl.int_range(rows.height, eager=True))
    return rows["QVAL"].gather(source).fill_null(values).alias(values.name)
