"""The doses that subjects took: the records of EX, or of EC where there is no EX."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import polars as pl

from adam import sql
from adam.derive.doses import dose_interval
from adam.derive.merges import merge
from adam.derive.selection import flag
from adam.derive.spans import Span
from adam.derive.time_points import elapsed_hours
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Inputs, Missing
from adam.engine.occurred import happened
from adam.engine.rule import placed
from adam.engine.sources import open_dataset
from adam.errors import AdamError
from adam.spec.datasets import Adsl

_INERT = r"(?i)placebo|\bpl?bo\b|\bplcb|vehicle|sham|dummy|saline|sodium chloride|nacl|dextrose|diluent"
# An arm of placebo alone, as opposed to a sequence or a combination that includes it.
_PLACEBO_ARM = r"(?i)^(matching |matched )?(placebo|pbo|vehicle|sham|saline)( (arm|group|control))?$"
_HELD = r"(?i)interrupt|held|\bhold|missed|skipped|omitted|refus|not (taken|given|administered|dosed)"
_STOPPED = r"(?i)withdraw|discontinu|stopped"
_COUNTED = r"(?i)^(ml|tab|cap|puff|spray|drop|patch|vial|inj|sachet)"
_SINGLE = r"(?i)^(once|single( dose)?|1 time)$"
_OF_TREATMENT = ["USUBJID", "EXTRT"]


def inert(treatment: pl.Expr) -> pl.Expr:
    """Whether its name is that of a placebo. Hypertonic saline is a drug, and so is ABC123 IN SALINE."""
    substance = treatment.str.replace(r"(?i)\sin\s.*(saline|chloride|nacl|dextrose|diluent|vehicle).*", "")
    return substance.str.contains(_INERT) & ~substance.str.contains("(?i)hypertonic")


def exposure_domain(inputs: Inputs) -> str:
    for name in ("EX", "EC"):
        try:
            if inputs.dataset(name).frame.height:
                return name
        except Missing:
            continue
    return "EX"


def open_exposure(inputs: Inputs, domain: str | None = None, *, subjects: bool = False) -> RuleFrame:
    """EC's variables can be named as EX's too, so that one spec reads either."""
    records = open_dataset(inputs, domain or exposure_domain(inputs), subjects=subjects)
    collected = [
        name for name in records.frame.columns if name.startswith(records.name) and records.name != "EX"
    ]
    records.frame = records.frame.with_columns(pl.col(name).alias(f"EX{name[2:]}") for name in collected)
    return records


def read_doses(inputs: Inputs) -> RuleFrame:
    """Every exposure record, with these columns added. ADSL's `dosed` holds, whichever dataset asks.

    `dose` is true on the doses, and `given` on those that are doses by their amount, whatever `dosed` says.
    `first` and `last` are ISO 8601 text, and `start` and `end` their spans.
    `of_courses` marks a treatment whose records cover several days. `course` marks repeated doses with no
    end, and `open` those of them that go on. `one_by_one` marks a treatment with a record for each dose.
    `inferred` marks a dose of 0 that is taken for placebo though its name does not say so. `disowned` marks
    one with no amount that `dosed` leaves out, beside others of its treatment and EPOCH that it takes in.
    """
    if "doses" not in inputs.shared:
        inputs.shared["doses"] = _derive_doses(inputs)
    doses: RuleFrame = inputs.shared["doses"]
    return doses


def _derive_doses(inputs: Inputs) -> RuleFrame:
    records, file = open_exposure(inputs), inputs.store.spec.datasets["ADSL"]
    assert isinstance(file.spec, Adsl)
    start, rule = records.col("EXSTDTC"), file.spec.dosed
    if lasts := records.try_derive("EXDUR"):
        records.frame = records.frame.with_columns(EXENDTC=_end(records, courses=True))
    records.frame = records.frame.with_columns(
        EXTRT=records.optional("EXTRT"), first=start, last=pl.coalesce(records.optional("EXENDTC"), start)
    )
    counted, inferred = _above_zero_or_placebo(records)
    records.frame = records.frame.with_columns(given=counted)
    if ("dosed",) in file.document.lines:
        records.offer("_DOSED", "", partial(flag, counted))
        with placed(file.document.where("dosed"), "dosed"):
            inferred &= "_DOSED" in sql.columns(rule or "TRUE")
            counted = records.condition(rule)
    taken = happened(records, rule)
    begins, ends = (Span.of_text(records.frame, pl.col(name)) for name in ("first", "last"))
    records.frame = records.frame.with_columns(
        row=pl.int_range(pl.len()),
        dose=taken & counted,
        inferred=taken & counted & inferred,
        start=pl.struct(earliest=begins.earliest, latest=begins.latest),
        end=pl.struct(earliest=ends.earliest, latest=ends.latest),
    )
    course, is_open = _open_courses(records)
    records.frame = records.frame.with_columns(course=course, open=is_open)
    unstated = records.optional("EXDOSE", pl.Float64).is_null() & pl.col("given") & taken
    beside = pl.col("dose").any().over("EXTRT", "in_epoch")
    records.frame = records.frame.with_columns(disowned=unstated & ~pl.col("dose") & beside)
    if lasts:
        # What is no course is one dose, which lasts for its EXDUR whatever its frequency.
        last = records.values(
            pl.coalesce(pl.when(~pl.col("course")).then(_end(records, courses=False)), "last")
        )
        ends = Span.of_text(records.frame, pl.lit(last))
        records.frame = records.frame.with_columns(last=last, end=pl.struct(**vars(ends)))
    return records


def treatment_names(inputs: Inputs) -> list[str]:
    with suppress(Missing):
        return read_doses(inputs).frame["EXTRT"].drop_nulls().unique().to_list()
    return []


def scheduled(records: RuleFrame) -> pl.Expr:
    return records.optional("EXMOOD").str.contains("(?i)SCHED").fill_null(False)


def as_collected(inputs: Inputs) -> pl.DataFrame:
    """EC beside an EX, which may have lost its times and its missed doses. `taken` marks the doses."""
    texts = ("USUBJID", "EXTRT", "EXSTDTC")
    # Only these checks read it, so it may be absent, or faulty.
    with suppress(AdamError):
        if exposure_domain(inputs) == "EX":
            records = open_exposure(inputs, "EC")
            columns = {name: records.optional(name).cast(pl.String) for name in texts}
            columns["taken"] = happened(records)
            return records.frame.filter(~scheduled(records)).select(**columns)
    return pl.DataFrame(schema=dict.fromkeys(texts, pl.String) | {"taken": pl.Boolean})


def missed_within(inputs: Inputs, courses: pl.DataFrame) -> pl.DataFrame:
    """The doses not taken, by EX or EC, inside `courses`, which have `treatment`, `since` and `until`."""
    exposure, shown = read_doses(inputs), ["USUBJID", "EXTRT", "EXSTDTC"]
    own = exposure.frame.filter(~(pl.col("given") & happened(exposure)), ~scheduled(exposure)).select(shown)
    missed = pl.concat([own, as_collected(inputs).filter(~pl.col("taken")).select(shown)])
    missed = missed.with_columns(day=Span.of_text(missed, pl.col("EXSTDTC")).earliest.dt.date())
    inside = missed.join(courses, on="USUBJID").filter(
        pl.col("day").is_between("since", "until", closed="right"),
        # EC may name a treatment by its blinded label.
        (pl.col("EXTRT") == pl.col("treatment")).fill_null(True)
        | ~pl.col("EXTRT").is_in(exposure.frame["EXTRT"].implode()),
    )
    return inside.select(shown).unique()


def _end(records: RuleFrame, *, courses: bool) -> pl.Expr:
    """EXENDTC, or else the end by EXDUR. In `courses`, a short one may be the length of each dose."""
    text, length = records.col("EXSTDTC"), records.col("EXDUR").cast(pl.String)
    start, hours = Span.of_text(records.frame, text), elapsed_hours(length)
    end = start.after(length).earliest
    timed = start.to_the_minute & length.str.contains("T")
    written = pl.when(timed).then(end.dt.strftime("%FT%R")).otherwise(end.dt.strftime("%F"))
    long = (hours > dose_interval(records.optional("EXDOSFRQ"))).fill_null(True) | (not courses)
    return pl.coalesce(records.optional("EXENDTC"), pl.when(long & start.within_day).then(written))


def span(column: str) -> Span:
    """`start` or `end` of the doses."""
    return Span(pl.col(column).struct.field("earliest"), pl.col(column).struct.field("latest"))


def _above_zero_or_placebo(records: RuleFrame) -> tuple[pl.Expr, pl.Expr]:
    amount = pl.coalesce(records.optional(name, pl.Float64) for name in ("EXDOSE", "EXDOSTOT"))
    amount = amount.fill_null(
        pl.when(records.optional("EXDOSTXT").str.contains(r"^0(\.0+)?( ?[a-zA-Z]+)?$")).then(0.0)
    )
    given = (amount > 0).fill_null(False)
    named, unit = inert(pl.col("EXTRT")).fill_null(False), records.optional("EXDOSU")
    # Beside real doses of the same treatment, a 0 was left out. But a placebo of 100 mL is 0 mg too.
    records.frame = records.frame.with_columns(
        by_strength=named & ~unit.str.contains(_COUNTED).fill_null(True)
    )
    only_zeros = (amount == 0).fill_null(False) & ~given.any().over(*_OF_TREATMENT, "by_strength")
    dm = records.inputs.dataset("DM").frame
    arms = [pl.col(name) for name in ("ACTARM", "ARM") if name in dm.columns]
    each = dm.select("USUBJID", arm=pl.coalesce(*arms, pl.lit("")).str.to_uppercase())
    own = merge(records.frame.select("USUBJID"), each, by=["USUBJID"])["arm"].fill_null("")
    records.frame, arm = records.frame.with_columns(own), pl.col("arm")
    in_arm = arm.str.contains(_PLACEBO_ARM)
    never_above_zero = ~given.any().over("EXTRT", "by_strength")
    # Placebo has no strength, but it has a volume or a number of tablets.
    only_zeros &= never_above_zero | ~unit.str.contains(_COUNTED).fill_null(False)
    certain = only_zeros & (named | in_arm) & never_above_zero
    blinded = in_arm & ~(given | certain).any().over("USUBJID")
    # In the arm PLACEBO + DOCETAXEL, the placebo stands for the treatment that the arm does not name.
    unnamed = ~arm.str.contains(pl.col("EXTRT").str.to_uppercase(), literal=True).fill_null(True)
    blinded |= inert(arm) & ~in_arm & unnamed & ~named.any().over("USUBJID")
    inferred = only_zeros & ~certain & (named | blinded | (never_above_zero & given.any()))
    return given | ((amount.is_null() | certain | inferred) & ~was_held(records)), inferred


def was_held(records: RuleFrame) -> pl.Expr:
    """Placebo is 0 whether it is given or not, so only the reason for an adjustment tells them apart."""
    reason, end = records.optional("EXADJ"), records.optional("EXENDTC").str.head(10)
    # On a record of several days, a withdrawal may be what ended it.
    days = (end > records.optional("EXSTDTC").str.head(10)).fill_null(False)
    said = reason.str.contains(_HELD) | (reason.str.contains(_STOPPED) & ~days)
    # An infusion that ran for some time was given, though it was interrupted.
    began, ended = records.optional("EXSTDTC"), records.optional("EXENDTC")
    said &= ~(began.str.contains("T") & (ended > began) & ~days).fill_null(False)
    said &= ~reason.str.contains("(?i)resum|restart|after|following|delay|\\blate\\b")
    # So was what is said to have occurred, or has an amount in words.
    words = records.optional("EXDOSTXT")
    amount = words.str.contains("[1-9]") | (days & ~words.str.contains(rf"{_HELD}|^(0|no|unk|n/?a|placebo)"))
    said &= records.optional("EXOCCUR").ne_missing("Y") & ~amount.fill_null(False)
    return said.fill_null(False) | records.optional("EXREASND").is_not_null()


def _open_courses(records: RuleFrame) -> tuple[pl.Expr, pl.Expr]:
    """Each treatment's last record if it is a course with no end, and whether that is still going on."""
    dose, start, end = pl.col("dose"), span("start").earliest, records.optional("EXENDTC")
    frequency, epoch = records.optional("EXDOSFRQ"), records.optional("EPOCH")
    relative = pl.coalesce(records.optional("EXENRTPT"), records.optional("EXENRF"))
    ongoing = relative.str.contains("(?i)ONGOING|AFTER").fill_null(False)
    # Without a frequency, it is a course if the treatment's other records are.
    courses = (end.str.head(10) > pl.col("first").str.head(10)).any().over("EXTRT")
    # Placebo is given as its drug is, though nobody on it may have stopped yet.
    records.frame = records.frame.with_columns(of_courses=courses)
    placebo, courses = inert(pl.col("EXTRT")).fill_null(False), pl.col("of_courses")
    courses |= placebo & end.is_null().all().over("EXTRT") & courses.any() & (courses | placebo).all()
    records.frame = records.frame.with_columns(of_courses=courses)
    courses = pl.col("of_courses")
    repeated = (~frequency.str.contains(_SINGLE)).fill_null(courses)
    # Some studies write a record for each dose, with its frequency and no end.
    unended = pl.when(dose & end.is_null()).then(start)
    hours = (unended - unended.shift()).over(_OF_TREATMENT, order_by=unended).dt.total_hours()
    usual = dose_interval(frequency).clip(lower_bound=24).fill_null(24 * 31)
    records.frame = records.frame.with_columns(
        next_due=hours.is_between(1, 1.5 * usual), dose_start=pl.when(dose).then(start), in_epoch=epoch
    )
    records.frame = records.frame.with_columns(one_by_one=pl.col("next_due").any().over("EXTRT") & ~courses)
    begun = pl.col("dose_start")
    # A dose in the clinic may be recorded within a course at home, and does not end it.
    once = frequency.str.contains(_SINGLE).fill_null(False)
    same = [*_OF_TREATMENT, *records.derive_all(["EXLAT?"])]
    latest = begun >= pl.when(~once).then(begun).max().over(same).fill_null(begun.max().over(same))
    last_epoch = pl.col("in_epoch").sort_by(begun).last().over("USUBJID")
    moved_on = (pl.col("in_epoch") != last_epoch).fill_null(False) & (begun < begun.max().over("USUBJID"))
    course = (end.is_null() & (ongoing | (repeated & ~pl.col("one_by_one"))) & latest).fill_null(False)
    return course, course & (ongoing | ~moved_on).fill_null(True)
