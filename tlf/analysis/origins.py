"""Whether a variable belongs to the subject, a period, the subject within a parameter, or the record.

Where it comes from settles this. The data are asked only whether a copy is true to ADSL.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import polars as pl

from adam import sql
from tlf.analysis.conditions import among
from tlf.analysis.syntax import partitions, parts, substituted, unwrapped, windows
from tlf.analysis.variables import INDIVIDUAL

BASELINE = re.compile(r"BASE(C|CAT\d+|CA\d+N)?|B(NR|\d)INDN?|BTOXGR[LH]?N?|(?!A?POST|P?CHG)\w\w+BL(GR\d+N?)?")
POPULATION = re.compile("(M?ITT|SAF|FAS|PPROT|COMPL|EFF|RAND|ENRL)P?FL|(PK|PD|PP|EVAL)PFL")
# ADaM defines these for the subject, even where only another dataset than ADSL has them.
DEMOGRAPHY = re.compile(
    r"(STRAT(A|\d)[RV]|(AGE|RACE|SITE)GR\d+|REGION\d+|SEX|RACE|ETHNIC|COUNTRY)N?|AGE|SITEID"
)
OUTCOME = re.compile(
    r"(LD)?DTH\w*|EO([ST]|[TP]\d\d)(STT|DTM?|DY|RE?A?S)[NP]?|DC([ST]REAS|[TP]\d\dRS|DECOD|REASCD)[NP]?"
    r"|(COMPL|COMP|DISCON|DSRAE)F[LN]"
)
END_DATE = re.compile("EO[ST](DTM?|DY)")
# Parts of a study that may each have a schedule of their own.
DESIGN = re.compile(r"(A?PART|STUDYPRT|COHORT|PANEL|STUDYID|ARM|ACTARM)(N|C|CD)?")
# What says which result is meant, and nothing of its value.
SLOT = re.compile(r"PAR(AM|CAT)\w*|BASETYPE|A?VISIT\w*|ATPT\w*|ADY|DTYPE|(ABL|ANL\d\d|ONTRT)FL")
_STAGES = ("APHASE", "EPOCH", "BASETYPE")
PARAMETER = re.compile(r"PARAM(CD|N)?|PARCAT\d+N?|BASETYPE")


@dataclass
class Origins:
    subject: set[str]
    """Known for every subject, with or without records."""
    period: set[str] = field(default_factory=set)
    """Known for every period of a subject."""
    planned: set[str] = field(default_factory=set)
    """Those of `period` that hold even in a period that the subject never entered."""
    parameter: set[str] = field(default_factory=set)
    """Known for every subject within a parameter, as the baseline is. Empty unless the display needs it."""
    tallies: set[str] = field(default_factory=set)
    """Those of `subject` and `period` that are computed across the records, such as a count of events."""
    series: set[str] = field(default_factory=set)
    """What says which parameter, and which of its baselines, a row at risk is for."""
    keys: list[str] = field(default_factory=list)
    """With USUBJID, they tell apart the values of `parameter`."""
    doubts: dict[str, str] = field(default_factory=dict)
    """Why ADSL cannot say who is at risk under a variable that looks like the subject's or a period's."""
    unsure: dict[str, list[str]] = field(default_factory=dict)
    """For a computed aggregate, the subjects with no record whose value rests on a guess."""
    definitions: dict[str, str] = field(default_factory=dict)
    """The SQL of the computed variables that could as well be written out where they are used."""
    one_record: bool = False
    """The dataset is ADSL."""

    def at_risk(self, names: Iterable[str]) -> list[str]:
        """Those of `names` that divide the subjects at risk, and not just their records."""
        levels = (self.subject, self.period, self.parameter, self.series)
        return [name for name in names if any(name in level for level in levels)]

    def personal(self, name: str) -> bool:
        """Whether it divides the subjects alone, so that each part could have had the same visits."""
        return name in self.subject or name in self.parameter

    def of_subject(self, text: str) -> bool:
        """Whether an expression has one value for a subject."""
        names = sql.columns(text)
        # Each subject is one row of ADSL, so a window over a subject can only be meant for the records.
        if not self.one_record and INDIVIDUAL & partitions(text):
            return False
        return bool(names) and self.subject.issuperset(names)

    def of_period(self, text: str) -> bool:
        names = set(sql.columns(text))
        known = names - self.subject <= self.period and not sql.reads_other_records(text)
        return known and not self.period.isdisjoint(names)

    def of_parameter(self, text: str) -> bool:
        """That there is a baseline says only that a record can be analysed, and makes no subgroup."""
        names = sql.columns(text)
        known = self.at_risk(names) == names and not sql.reads_other_records(text)
        return known and bool({*self.parameter, *self.series} & set(names)) and not has_baseline(text)

    def divides(self, text: str) -> bool:
        """Whether a condition narrows those at risk."""
        return self.of_subject(text) or self.of_period(text) or self.of_parameter(text)

    def define(self, name: str, text: str) -> None:
        """A computed variable belongs where the narrowest of its inputs does.

        A window over all of a subject's records has the inputs of its PARTITION BY, whatever it reads.
        """
        names = set(sql.columns(text))
        own = INDIVIDUAL & partitions(text) and not self.one_record
        inputs = windows(text) if own else names
        alone = not sql.reads_other_records(text)
        subject = self.subject.issuperset(inputs) if inputs else alone
        of_periods = bool(own and inputs & self.period) and inputs - self.subject <= self.period
        period = of_periods or self.of_period(text)
        tally = (subject or period) and bool(own or names & self.tallies)
        planned = period and not tally and names & self.period <= self.planned
        series = bool(inputs) and alone and names <= self.series
        known = bool(inputs and self.series) and len(self.at_risk(inputs)) == len(inputs)
        parameter = (
            known and not (subject or period or series) and bool(own or alone or names & self.parameter)
        )
        for level, belongs in [
            (self.subject, subject),
            (self.period, period),
            (self.planned, planned),
            (self.tallies, tally),
            (self.series, series),
            (self.parameter, parameter),
        ]:
            (level.add if belongs else level.discard)(name)
        doubts = [self.doubts[other] for other in sorted(names) if other in self.doubts]
        self.doubts.pop(name, None)
        self.definitions = {one: own for one, own in self.definitions.items() if name not in sql.columns(own)}
        if name not in names and not sql.reads_other_records(text):
            self.definitions[name] = text
        if doubts and names <= {*self.subject, *self.period, *self.doubts}:
            self.doubts[name] = doubts[0]

    def parts(self, conditions: Iterable[str | None]) -> list[str]:
        """The parts that AND joins, looking inside any that just asks for a computed condition or flag."""
        meant = [(text, unwrapped(text, self.definitions)) for text in parts(conditions)]
        return [inner for text, behind in meant for inner in (self.parts([behind]) if behind else [text])]

    def spelled_out(self, text: str) -> str:
        for name in reversed(self.definitions):
            text = substituted(text, {name: self.definitions[name]})
        return text

    def dividing(self, conditions: Iterable[str]) -> list[str]:
        """The variables of those `conditions` that choose subjects or periods, or look as if they do."""
        known = {*self.subject, *self.period, *self.parameter, *self.doubts}
        return [name for text in conditions if known.issuperset(names := sql.columns(text)) for name in names]

    def eligible(self, at_risk: pl.DataFrame, names: Iterable[str]) -> pl.Series:
        """The rows that `names` can speak of: a period that was only planned has no actual treatment."""
        return ~at_risk["_planned"] | (self.period.intersection(names) <= self.planned)


def has_baseline(text: str) -> bool:
    """Whether a condition is just `BASE IS NOT NULL`, or the like."""
    name = f"({BASELINE.pattern})"
    return bool(re.fullmatch(rf"(?i){name}\s*(IS\s+NOT\s+NULL|(<>|!=)\s*'')|NOT\s+{name}\s+IS\s+NULL", text))


def true_copy(records: pl.DataFrame, original: pl.DataFrame, name: str, keys: list[str]) -> bool:
    """Whether each record's `name` is one that `original` has under the same `keys`."""
    names = list(dict.fromkeys([*keys, name]))
    seen, known = records.select(names).unique(), original.select(names)
    for column in names:
        kinds = seen.schema[column], known.schema[column]
        if kinds[0] != kinds[1]:
            kind = pl.Float64 if all(kind.is_numeric() for kind in kinds) else pl.String
            seen, known = seen.cast({column: kind}), known.cast({column: kind})
    return bool(among(seen, known, names).all())


def of_subjects(subjects: pl.DataFrame, records: pl.DataFrame, copies: Mapping[str, str]) -> Origins:
    """ADSL's variables, less any of the records' `copies` that has other values there."""
    origins = Origins(set(subjects.columns))
    pairs = records.select(list(copies)).unique()
    if pairs.schema == subjects.select(pairs.columns).schema and among(pairs, subjects, pairs.columns).all():
        return origins
    for name, original in copies.items():
        if not true_copy(pairs, subjects, name, ["USUBJID"]):
            origins.subject.discard(name)
            origins.doubts[name] = f"{name} is not always the same as ADSL's {original}"
    return origins


def _off_treatment(at_risk: pl.DataFrame, pairs: pl.DataFrame, stage: str) -> bool:
    """A follow-up that only happens to have the records of a period of treatment is not that period."""
    periods = pairs.filter(pl.col(stage).cast(pl.String).str.contains("(?i)follow|wash|post.?treat"))[
        "APERIOD"
    ]
    dosed = (at_risk.select(pl.col(rf"^(TR{int(n):02}SDTM?|TRT{int(n):02}A)$")) for n in periods)
    return any(values.count() for frame in dosed for values in frame)


def add_twins(at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    """`at_risk` with the twins that only the records have: TRTAN for TRTA, APERIODC for APERIOD."""
    twins = {f"{name}N": name for name in sorted(origins.subject | origins.period)}
    twins |= {"APERIODC": "APERIOD", "ATPTREF": "APERIOD", "ASPER": "ASPERC"} | dict.fromkeys(
        _STAGES, "APERIOD"
    )
    lacking = set(records.columns) - set(at_risk.columns)
    origins.doubts |= {f"{name}N": why for name, why in origins.doubts.items() if f"{name}N" in lacking}
    for twin, name in twins.items():
        if twin not in lacking or not origins.at_risk([name]):
            continue
        every = records.select(name, twin).unique()
        pairs = every.drop_nulls(name)
        if pairs.is_empty() or pairs[name].is_duplicated().any() or pairs[twin].is_duplicated().any():
            continue
        if twin in _STAGES:
            # Phases such as screening and follow-up lie outside the periods.
            if pairs.height < 2 or every[twin].is_duplicated().any() or _off_treatment(at_risk, pairs, twin):
                continue
            pairs = every
        at_risk = at_risk.join(
            pairs.cast({name: at_risk.schema[name]}),
            on=name,
            how="left",
            nulls_equal=True,
            maintain_order="left",
        )
        for own in (origins.subject, origins.period, origins.planned):
            own.update([twin] * (name in own))
        if (at_risk[twin].is_null() & at_risk[name].is_not_null() & origins.eligible(at_risk, [name])).any():
            origins.doubts[twin] = f"ADSL has no {twin}, and no record gives it for some values of {name}"
    return at_risk
