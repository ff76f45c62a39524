"""Derivations as pure functions over polars expressions and frames. They work without a spec.

A name says the effect: `add_*` adds columns, `*_records` returns new rows, `is_*` gives a boolean for each
row, and the rest compute a value.
"""

from adam.derive.baseline import baseline_value, change, percent_change, ratio, shift, with_baseline_types
from adam.derive.dates import add_date, age, duration, study_day
from adam.derive.doses import single_doses
from adam.derive.formulas import (
    bmi,
    bsa_dubois,
    bsa_mosteller,
    egfr,
    mean_arterial_pressure,
    qtcb,
    qtcf,
    rr_interval,
)
from adam.derive.liver import hys_law
from adam.derive.merges import merge
from adam.derive.nca import nca
from adam.derive.phases import Moment, emergent_flag, on_treatment_flag, period
from adam.derive.queries import query_name
from adam.derive.ranges import criterion_flag, grade, limit_value, range_indicator
from adam.derive.records import average_records, computed_records, extreme_records, locf_records
from adam.derive.selection import Sort, flag, is_first, is_last, sequence
from adam.derive.windows import add_windows
from adam.numbers import denoise, round_half_away

__all__ = [
    "Moment",
    "Sort",
    "add_date",
    "add_windows",
    "age",
    "average_records",
    "baseline_value",
    "bmi",
    "bsa_dubois",
    "bsa_mosteller",
    "change",
    "computed_records",
    "criterion_flag",
    "denoise",
    "duration",
    "egfr",
    "emergent_flag",
    "extreme_records",
    "flag",
    "grade",
    "hys_law",
    "is_first",
    "is_last",
    "limit_value",
    "locf_records",
    "mean_arterial_pressure",
    "merge",
    "nca",
    "on_treatment_flag",
    "percent_change",
    "period",
    "qtcb",
    "qtcf",
    "query_name",
    "range_indicator",
    "ratio",
    "round_half_away",
    "rr_interval",
    "sequence",
    "shift",
    "single_doses",
    "study_day",
    "with_baseline_types",
]
