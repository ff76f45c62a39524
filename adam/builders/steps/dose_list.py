"""The single doses that samples are timed from."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.builders.steps.exposure import inert, open_exposure, read_doses
from adam.builders.steps.treatment import period_numbers
from adam.derive.dates import add_date, duration
from adam.derive.doses import dose_interval, single_doses
from adam.derive.merges import merge
from adam.derive.selection import identify
from adam.derive.spans import INSTANT
from adam.derive.time_points import elapsed_hours
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.occurred import happened
from adam.engine.sources import ROW, Origin, open_dataset
from adam.errors import AdamError
from adam.spec.findings import Adpk

DOSE_NUMBER = "DOSENUM"


def dose_list(context: BuildContext[Adpk], by: list[str], *, crossover: bool) -> pl.DataFrame:
    """A row for each single dose, numbered within `by`."""
    with context.at("doses"):
        doses = _one_by_one(_with_dates(context, _records(context, by)), by)
    hours = duration(pl.col("SDTM").min().over(by), pl.col("SDTM"), "hours")
    # Without planned times, later records' doses have none: their actual time is not a plan.
    planned = pl.when(pl.col(ROW) == pl.col(ROW).first().over(by)).then(hours)
    started = (pl.when(pl.col(f"start {n}") <= pl.col("SDTM")).then(int(n)) for n in _periods(context))
    doses = doses.with_columns(period=pl.max_horizontal(0.0, *started))
    # In whole days, or on a record of repeated doses, --DUR may be the length of the course.
    lasted = pl.when((pl.col("lasted") < dose_interval(pl.col("frequency"))).fill_null(True)).then("lasted")
    length = duration(pl.col("SDTM"), pl.col("EDTM"), "hours")
    return doses.with_columns(
        (pl.int_range(pl.len()).over(by) + 1.0).alias(DOSE_NUMBER),
        nominal=pl.col("nominal") + pl.col("ELAPSED") if context.spec.doses.nominal else planned,
        length=pl.when(pl.len().over(ROW) == 1)
        .then(pl.coalesce(pl.when(length > 0).then(length), lasted, length))
        .otherwise("each"),
        alone=(pl.len().over(*by, "period") == 1) & crossover,
        first=pl.col("SDTM").min().over(by),
    )


def _periods(context: BuildContext[Adpk]) -> list[str]:
    return period_numbers(context.data.inputs.dataset("ADSL").frame.columns)


def _records(context: BuildContext[Adpk], by: list[str]) -> pl.DataFrame:
    """The source's records that are doses of the drug."""
    settings, inputs = context.spec.doses, context.data.inputs
    usual = settings.dataset.upper() == "EX"
    source = (
        open_exposure(inputs, subjects=True)
        if usual
        else open_dataset(inputs, settings.dataset, subjects=True)
    )
    context.origins.append(Origin.after(context.origins, inputs.dataset(source.name), whole=inputs.tracing))
    chosen = context.default(lambda: source.condition(settings.where), "doses", "where")
    amount, ended = source.optional("_DOSE", pl.Float64), source.optional("_ENDTC")
    if usual:
        ended = pl.coalesce(ended, _ongoing_until(context.data, source))
    if usual and not context.says("doses", "where"):
        chosen = pl.when(amount.is_null()).then(_of_the_drug(context)).otherwise(chosen)
    elif usual and not any(name.endswith("DOSE") for name in sql.columns(settings.where or "TRUE")):
        # Choosing a drug does not take in the days on which it was held.
        taken = read_doses(inputs).values(pl.col("given") | pl.col("dose"))
        chosen &= amount.ne_missing(0) | pl.lit(taken)
    chosen &= happened(source, settings.where)
    daily = 24 / dose_interval(source.optional("_DOSFRQ")).clip(upper_bound=24)
    columns = {name: source.col(name) for name in by} | {
        "amount": pl.coalesce(amount, source.optional("_DOSTOT", pl.Float64) / daily),
        "treatment": source.optional("_TRT"),
        "unit": source.optional("_DOSU"),
        "frequency": source.optional("_DOSFRQ"),
        "nominal": source.sql(settings.nominal or "NULL").cast(pl.Float64),
        "EXSEQ": source.optional("_SEQ", pl.Float64),
        "VISIT": source.optional("VISIT"),
        "VISITNUM": source.optional("VISITNUM", pl.Float64),
        "started": source.col("_STDTC"),
        "ended": ended,
        "lasted": elapsed_hours(source.optional("_DUR").str.extract("(.*T.*)")),
    }
    for n in _periods(context):
        columns[f"start {n}"] = pl.coalesce(source.optional(f"AP{n}SDTM", INSTANT), source.col(f"AP{n}SDT"))
    records = source.frame.with_row_index(ROW, context.origins[-1].first)
    return records.select(ROW, **columns).filter(source.values(chosen))


def _of_the_drug(context: BuildContext[Adpk]) -> pl.Series:
    """The exposure records that are doses of the drug, though their amount may not be in --DOSE."""
    exposure = read_doses(context.data.inputs)
    stated = (exposure.optional("EXDOSE", pl.Float64) > 0).fill_null(False)
    drugs = exposure.frame["EXTRT"].filter(exposure.values(stated))
    of_drug = pl.col("EXTRT").is_in(drugs.implode()) | drugs.is_empty()
    placed = pl.col("first").str.contains("T") | (context.spec.doses.untimed == "midnight") | drugs.is_empty()
    return exposure.values(
        (pl.col("given") & ~pl.col("disowned") & ~inert(pl.col("EXTRT")) & of_drug & placed).fill_null(False)
    )


def _ongoing_until(samples: RuleFrame, source: RuleFrame) -> pl.Series:
    """Dosing that nothing in ADSL has ended runs to the day of the subject's last sample."""
    exposure, day = read_doses(samples.inputs), samples.optional("_DTC").str.extract("^([0-9-]{10})")
    last = samples.frame.select("USUBJID", last=day).group_by("USUBJID").max()
    until = pl.lit(merge(source.frame.select("USUBJID"), last, by=["USUBJID"])["last"])
    regular = dose_interval(exposure.optional("EXDOSFRQ")).is_not_null()
    ends = (source.optional(name).is_null() for name in ("TRTEDT", "EOTDT", "EOSDT", "DTHDT"))
    regular &= source.values(pl.all_horizontal(ends))
    if "RFPENDTC" in (dm := samples.inputs.dataset("DM").frame).columns:
        regular &= ~pl.col("USUBJID").is_in(dm.drop_nulls("RFPENDTC")["USUBJID"].implode())
    return exposure.values(pl.when(pl.col("open") & regular & (until > pl.col("first"))).then(until))


def _with_dates(context: BuildContext[Adpk], records: pl.DataFrame) -> pl.DataFrame:
    midnight = context.spec.doses.untimed == "midnight"
    records = add_date(add_date(records, "started", "S", time="first" if midnight else None), "ended", "E")
    if (untimed := records.filter(pl.col("SDTM").is_null())).height:
        raise AdamError(
            f"{untimed.height} doses have no time, so samples cannot be timed from them",
            records=identify(untimed, ["started"]),
            remedy="Leave them out with doses.where, or set doses.untimed to midnight.",
        )
    repeated = dose_interval(pl.col("frequency")).is_not_null()
    if open_ended := records.filter(repeated, pl.col("EDT").is_null()).height:
        context.data.inputs.note(
            f"{open_ended} records of repeated doses have no end, so only their first dose counts"
        )
    return records


def _one_by_one(records: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    interval = dose_interval(pl.col("frequency"))
    # The end of a record of repeated infusions is that of the last, which started so much earlier.
    each = pl.when(pl.col("lasted") < interval).then("lasted")
    last = pl.col("EDTM") - pl.duration(seconds=(3600 * each.fill_null(0)).round())
    repeats = duration(pl.col("SDTM"), last, "hours") > interval / 2
    records = records.with_columns(EDTM=pl.when(repeats).then(last).otherwise("EDTM"), each=each)
    timed = pl.col("EDTM").is_not_null()
    doses = pl.concat(
        single_doses(records.filter(chosen), start="SDTM", end=end, frequency="frequency")
        for chosen, end in ((timed, "EDTM"), (~timed, "EDT"))
    ).sort(*by, "SDTM")
    if (twice := doses.select(*by, "SDTM").is_duplicated()).any():
        raise AdamError(
            "a subject has two doses at one time",
            records=identify(doses.filter(twice), ["started"]),
            remedy="Choose one drug with doses.where, or tell them apart with doses.by.",
        )
    return doses
