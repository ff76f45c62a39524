"""Which results can be analysed: HEMOLYZED is text, but no measurement."""

from __future__ import annotations

import polars as pl

from adam.derive.merges import merge, per_distinct
from adam.derive.ranges import limit_indicator
from adam.derive.selection import flag
from adam.engine.frame import RuleFrame

_NO_RESULT = (
    r"(?i)^\W*(nd|n/?a|ns|nr|qns|tnp|missing|pending|invalid|error|lost|see comments?)\W*$"
    r"|^(test )?not (done|performed|collected|obtained|tested|analy[sz]ed|available|received|measured)"
    r"|^(test )?cancel|^no (result|data)|^unable to (perform|obtain|calculate)"
)
_NO_ANSWER = r"^not (assessed|applicable|answered|known|rated)|^(unknown|refused|declined|do(n't| not) know)"
# In a response assessment, though, NOT EVALUABLE is one of the results.
_UNREADABLE = (
    r"(?i)^(un|non.?|not )(interpret|evalu|read|assess|grade?|measur|scor|determin)able"
    r"|^(unable to|can ?not|can't|could not) (be )?(evaluat|interpret|assess|read|grad|measur|scor|determin)"
    r"|^(poor|inadequate|insufficient) (\w+ )?quality"
    r"|^not (examined|assessed|evaluated)|^(exam\w* )?deferred|^technically (inadequate|poor|unsatisfactory)"
)
_RESPONSE_DOMAINS = {"RS", "TR", "TU"}
# Elsewhere, as in an examination or a questionnaire, these words may be part of a result.
_SPECIMEN_DOMAINS = {"LB", "PC", "IS", "MB", "CP", "GF"}
_SPECIMEN_FAILED = (
    r"(?i)h(a?)emoly[sz]ed|clotted|insufficient|not (suffic|done|performed|reported)|cancel|reject|contaminat"
    r"|stability|expired|refused|unable to|\b(sample|specimen|tube)s?\b"
    r"|(lab|instrument|technical) (error|accident)"
)
_QUALITATIVE = (
    r"(?i)[0-9+]|neg|pos|trace|normal|absent|present|detect|reactive"
    r"|none|nil|rare|few|occas|small|moderate|many|large|equivocal|indeterm|borderline|inconclus"
)


def offer_usable(data: RuleFrame) -> None:
    words = "Y on a number, or on text that is a result. Text such as NOT DONE or HEMOLYZED is not."
    data.offer("_USABLE", words, lambda: _usable(data))


def _warn_of_codes(data: RuleFrame, numbers: pl.Series) -> None:
    """Some instruments give a number to an answer that is no result, as CGI's 0 is "not assessed"."""
    if _SPECIMEN_DOMAINS.isdisjoint(data.domains) and data.try_derive("_ORRES"):
        text = data.col("_ORRES").cast(pl.String)
        blank = per_distinct(data.frame, text.str.contains(f"{_NO_RESULT}|{_NO_ANSWER}"))
        data.review.warn(
            "coded-no-result",
            "An answer such as NOT ASSESSED has a number, which is analysed as a result",
            "If it is no score, leave it out with `where`, or give the parameter a `value`.",
            data.records(blank & numbers, [*(f"{domain}ORRES" for domain in data.domains), "AVAL"]),
        )


def _usable(data: RuleFrame) -> pl.Expr:
    number, text = data.col("AVAL").is_not_null(), data.col("AVALC")
    usable, worded = data.values(number), data.values(~number & text.is_not_null())
    _warn_of_codes(data, usable)
    if not worded.any():
        return flag(number)
    nothing, series = pl.lit(None, pl.Float64), data.derive_all(["USUBJID", "PARAMCD"])
    records = data.records(worded, ["ADT", "AVALC"])
    of_specimens = not data.domains or not _SPECIMEN_DOMAINS.isdisjoint(data.domains)
    readings = records.select(text.unique()).with_columns(
        failed=text.str.contains(_NO_RESULT)
        | (
            text.str.contains(_UNREADABLE)
            & (bool(data.domains) and _RESPONSE_DOMAINS.isdisjoint(data.domains))
        )
        | (
            text.str.contains(_SPECIMEN_FAILED)
            & ~text.str.contains(r"(?i)\b(adequate|satisfactory|positive|negative|trace|non.?ha?emol)")
            & of_specimens
        ),
        known=text.str.contains(_QUALITATIVE)
        | limit_indicator(text, nothing, nothing, nothing).is_not_null(),
    )
    failed, known = merge(records.select(text), readings, by=["AVALC"]).select("failed", "known")
    # A laboratory that judged it against its range took it for a result, as with a dipstick's HEMOLYZED 2+.
    judged = data.values(data.optional("_NRIND").is_in(["NORMAL", "ABNORMAL"]).fill_null(False)).filter(
        worded
    )
    failed &= ~(judged & known)
    # INSUFFICIENT is a finding about the subject, and not the sample, where others are SUFFICIENT.
    of_scale = text.str.contains("(?i)^(sufficient|deficient)$").any().over("PARAMCD")
    failed &= ~records.select(text.str.contains("(?i)^insufficient$") & of_scale).to_series()
    not_done = data.optional("_STAT").str.contains("(?i)not done").fill_null(False)
    failed |= data.values(not_done).filter(worded)
    doubtful = ~failed & ~known
    odd = records.with_columns(known=known, odd=doubtful & ~judged).filter(~failed)
    if doubtful.any():
        concerned = pl.col("PARAMCD").is_in(records["PARAMCD"].filter(doubtful).unique().implode())
        measured = data.frame.select(series).filter(data.values(number & concerned)).unique()
        doubtful &= merge(records.select(series), measured.with_columns(had=True), by=series)[
            "had"
        ].is_not_null()
    # Questionnaires, examinations and responses have free text, or scales of their own.
    if data.domains and {"QS", "FA", "PE", "FT", "SC", *_RESPONSE_DOMAINS}.isdisjoint(data.domains):
        data.review.warn(
            "text-analysed",
            "Unfamiliar text among results such as NEGATIVE or NORMAL is analysed as a result",
            "If it is a comment, leave it out with `where`, or amend _USABLE under variables.",
            odd.filter(
                pl.col("odd") & ~doubtful.filter(~failed), pl.col("known").mean().over("PARAMCD") >= 0.5
            ).drop("known", "odd"),
        )
    results = data.frame["PARAMCD"].filter(usable.clone().scatter(worded.arg_true(), ~failed)).unique()
    never = failed & ~records["PARAMCD"].is_in(results.implode())
    data.review.warn(
        "text-not-analysed",
        "All of a parameter's text is taken for a spoiled specimen, so none is analysed",
        "If these are its results, amend _USABLE under variables.",
        records.filter(never, text.str.contains(_SPECIMEN_FAILED), ~text.str.contains(_NO_RESULT)).filter(
            pl.len().over("PARAMCD") > 2
        ),
    )
    data.review.guess("no-result", "Text that is no result is not analysed", records.filter(failed))
    data.review.warn(
        "text-not-analysed",
        "A subject's numeric results include text that is not known as a result, and is not analysed",
        "If it is one, give the parameter a `value`, or amend _USABLE under variables.",
        records.filter(doubtful),
    )
    return flag(pl.lit(usable.scatter(worded.arg_true(), ~failed & ~doubtful)))
