"""Which results can be analysed: HEMOLYZED is text, but no measurement."""

from __future__ import annotations

import polars as pl

from adam.derive.ranges import limit_indicator
from adam.derive.selection import flag
from adam.engine.frame import RuleFrame

_NO_RESULT = (
    r"(?i)^\W*(nd|n/?a|ns|nr|qns|tnp|missing|pending|no (result|sample|specimen)s?|invalid|error|lost)\W*$"
    r"|not (done|performed|collected|tested|analy[sz]ed|available|received|reported|measured|sufficient)"
    r"|h(a?)emoly[sz]ed|clotted|insufficient (sample|specimen|volume|quantity)"
    r"|cancel+ed|unable to (perform|analy)"
)
_QUALITATIVE = (
    r"(?i)[0-9+]|neg|pos|trace|normal|absent|present|detect|reactive"
    r"|none|nil|rare|few|occas|small|moderate|many|large"
)


def offer_usable(data: RuleFrame) -> None:
    words = "Y on a number, or on text that is a result. Text such as NOT DONE or HEMOLYZED is not."
    data.offer("_USABLE", words, lambda: _usable(data), across=True)


def _usable(data: RuleFrame) -> pl.Expr:
    number, text = data.col("AVAL").is_not_null(), data.col("AVALC")
    worded = data.values(~number & text.is_not_null())
    if not worded.any():
        return flag(number)
    texts = data.frame["AVALC"].filter(worded).unique().to_frame()
    nothing = pl.lit(None, pl.Float64)
    bounded = limit_indicator(text, nothing, nothing, nothing).is_not_null()
    failed = text.is_in(texts.filter(text.str.contains(_NO_RESULT))["AVALC"].implode())
    strange = text.is_in(texts.filter(~bounded, ~text.str.contains(_QUALITATIVE))["AVALC"].implode())
    doubtful = data.values(pl.lit(worded) & strange & ~failed)
    if doubtful.any():
        doubtful &= data.values(number.any().over(data.derive_all(["USUBJID", "PARAMCD"])))
    unusable = pl.lit(worded) & failed
    data.review.guess(
        "no-result", "Text that is no result is not analysed", data.records(unusable, ["ADT", "AVALC"])
    )
    data.review.warn(
        "text-not-analysed",
        "A subject's numeric results include text that is not known as a result, and is not analysed",
        "If it is one, give the parameter a `value`, or amend _USABLE under variables.",
        data.records(doubtful, ["ADT", "AVALC"]),
    )
    return flag(number | (pl.lit(worded) & ~failed & ~pl.lit(doubtful)))
