"""Which of a subject's disposition events ends the study, and which ends the treatment.

The standard's lookups read DS where `_EOS` or `_EOT` is Y. A study that amends their `where` passes these by.
"""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property

import polars as pl

from adam.builders.steps.dose_review import BY
from adam.builders.steps.dosing import Dosing
from adam.builders.steps.enrolment import DIED, FAILED, NO_ARM, RANDOMISED
from adam.builders.steps.exposure import span
from adam.derive.selection import flag, identify, mask
from adam.derive.spans import INSTANT, Span, precedes
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.occurred import happened
from adam.engine.sources import open_dataset
from adam.errors import AdamError
from adam.spec.datasets import Adsl

SCREENING, TREATMENT, STAGE, STUDY, ASIDE = "screening", "treatment", "stage", "study", "substudy"
# The first that fits holds, so that END OF STUDY TREATMENT is the treatment, and POST-TREATMENT a stage.
_SCOPES = {
    r"^end of treatment\W+sub.?study": TREATMENT,
    r"sub.?study|genetic|genomic|biobank|biopsy|future.*research|\bpgx\b": ASIDE,
    r"optional.*(extension|open.label|\bole\b)": STAGE,
    r"optional.*(treat|dos)": TREATMENT,
    "optional": ASIDE,
    r"screen|run.?in|lead.?in|pre.?treat|^baseline": SCREENING,
    r"follow|(post|off|after|no)\W?(treat|drug|dos|therap)|observ|wash.?out|\b(lt)?fu\b|survival"
    r"|\bfree\b": STAGE,
    r"treat|\btrt\b|drug|medication|dos(e|ing)|therapy|infusion|product|vaccin|intervention|inject|agent|"
    r"\beot\b|\bim?p\b": TREATMENT,
    r"period|\bpart\b|phase|core|main|extension|blind|open.label": STAGE,
    r"study|trial|participation|\beos\b": STUDY,
}
# A form with any other word in its name may be of something that we do not know.
_USUAL = (
    r"(?i)\b(end|of+|from|the|and|or|to|study|trial|participation|eo[st]|subject|patient|early|overall|final"
    r"|exit|status|form|disposition|completion|conclusion|discontinuation|termination|withdrawal"
    r"|permanent|premature|summary|treatments?|trt|drugs?|medication|dos(e|ing)|therapy|infusions?"
    r"|injections?|product|vaccin\w*|intervention|agent|im?p|investigational|protocol|(re)?screen\w*|re"
    r"|failure|run|lead|in|pre|post|follow|up|followup|(lt)?fu|safety|survival|long|term|observation"
    r"|wash|out|washout|period|part|phase|epoch|core|main|extension|double|single|blind(ed)?|open|label"
    r"|placebo|matching|[a-z]|[0-9]+|i+)\b|\W"
)
_ANY_STAGE = r"(?i)^(end of )?(study |trial )?(phase|period|epoch)( (completion|disposition|status))?$"
_EVENT = r"(?i)disposition|^end of|completion|discontinuation"
_COMPLETED = r"(?i)^((study|trial|treatment) )?completed?$|^completed\b"
_FAILED = f"{FAILED}|^failed screening"
_LEFT = (
    r"(?i)lost to follow|withdraw\w* (by|of) (subject|parent|participant|consent)|consent|study terminated"
)
_FROM_STUDY = r"(?i)withdr.* from (the )?(study|trial)( participation)?\W*$"
_SHOWN = ["DSCAT", "DSSCAT", "EPOCH", "DSDECOD", "DSSTDTC"]
_WHEN = Span(pl.col("earliest"), pl.col("latest"))
_SCOPE, _DECODE = pl.col("scope"), pl.col("DSDECOD")


def _has(text: pl.Expr, pattern: str) -> pl.Expr:
    return text.str.contains(pattern).fill_null(False)


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))


def _from(instant: pl.Expr) -> Span:
    return Span(instant, pl.lit(None, INSTANT))


def _scope(text: pl.Expr) -> pl.Expr:
    return pl.coalesce(
        pl.when(_has(text, f"(?i){word}")).then(pl.lit(scope)) for word, scope in _SCOPES.items()
    )


class Disposition:
    def __init__(self, context: BuildContext[Adsl], dosing: Dosing) -> None:
        self.context, self.data, self.dosing = context, context.data, dosing

    def offer_rules(self) -> None:
        data = self.data
        data.inputs.extend["DS"] = self._offer_flags
        words = "Y if the subject was never dosed or randomised, and failed screening or was given no arm."
        data.offer("_SCREENFAIL", words, self._screen_failure)
        words = "Y if the subject has a planned treatment, was randomised or was dosed."
        data.offer("_ENROLLED", words, self._enrolled)
        for name, decode in (("_EOSCOMPL", "_EOSDECOD"), ("_EOTCOMPL", "_EOTDECOD")):
            words = f"Y if {decode} is COMPLETED, or words to that effect."
            data.offer(name, words, lambda decode=decode: flag(_has(data.col(decode), _COMPLETED)))  # type: ignore[misc]

    def records_end_of_treatment(self) -> bool:
        with suppress(Missing):
            return self._events.filter(_SCOPE == TREATMENT, pl.col("stated") | pl.col("interim")).height > 0
        return False

    def _offer_flags(self, ds: RuleFrame) -> None:
        def chosen(events: pl.DataFrame) -> pl.Expr:
            return flag(pl.lit(mask(ds.frame.height, events["row"])))

        ds.offer(
            "_DECODE", "", lambda: pl.coalesce(ds.col("DSDECOD"), ds.optional("DSTERM")).str.to_uppercase()
        )
        ds.offer("_EOS", "", lambda: chosen(self._end_of_study))
        ds.offer("_EOT", "", lambda: chosen(self._end_of_treatment))

    @cached_property
    def _records(self) -> pl.DataFrame:
        ds = open_dataset(self.data.inputs, "DS", subjects=False)
        ds.derive_all(["DSCAT", "DSDECOD"])
        texts = {name: ds.optional(name) for name in _SHOWN}
        texts["DSDECOD"] = pl.coalesce("DSDECOD", ds.optional("DSTERM"))
        texts["of_participation"] = _has(ds.optional("DSTERM"), _FROM_STUDY)
        when = Span.of_text(ds.frame, texts["DSSTDTC"])
        records = ds.frame.select(*BY, "DSSEQ", **texts, earliest=when.earliest, latest=when.latest)
        return records.with_row_index("row").join(self.data.frame.select(BY), on=BY, how="semi")

    @cached_property
    def _doses(self) -> pl.DataFrame:
        """Each dosed subject's first and last start of a dose, and treatments."""
        with suppress(Missing):
            start = span("start").earliest
            treatments = pl.col("EXTRT").str.to_uppercase().unique()
            return self.dosing.doses().group_by(BY).agg(first=start.min(), last=start.max(), given=treatments)
        first = Span.of_text(self.data.frame, self.data.optional("_FIRSTDTC")).earliest
        nothing = pl.lit([], pl.List(pl.String))
        return self.data.frame.select(*BY, first=first, last=first, given=nothing).drop_nulls("first")

    @cached_property
    def _events(self) -> pl.DataFrame:
        """The events that may end something, each with its `scope` and whether that is `stated`."""
        records, epoch = self._records, pl.col("EPOCH")
        self.data.review.warn(
            "unclear-disposition",
            "A record of DS is passed over as no DISPOSITION EVENT, though its DSSCAT ends something",
            "Have DSCAT corrected, or give _EOTDECOD and _EOTDTC, or _EOSDECOD and _EOSDTC, a `lookup`.",
            identify(
                records.filter(
                    _has(pl.col("DSCAT"), "(?i)other"),
                    _has(pl.col("DSSCAT"), "(?i)discontinu|end of (the )?(study|treat)"),
                ),
                _SHOWN,
            ),
        )
        # SDTMIG 3.3 allows STUDY PARTICIPATION once for each epoch. Completing an early one ends only that.
        of_study = (
            _scope(pl.col("DSSCAT")).eq_missing(STUDY) & _has(_DECODE, _COMPLETED) & epoch.is_not_null()
        )
        when = pl.when(_scope(pl.col("DSSCAT")) == STUDY, ~_has(_DECODE, DIED)).then(_WHEN.earliest)
        latest, last_epoch = when.max().over(BY), epoch.sort_by(when).last().over(BY)
        records = records.with_columns(
            early=of_study & precedes(_WHEN, _from(latest)) & (epoch != last_epoch)
        )
        early = of_study & (pl.col("early").any().over(epoch) | _scope(epoch).eq_missing(SCREENING))
        # One form for every phase leaves it to EPOCH to say which.
        early |= _has(pl.col("DSSCAT"), _ANY_STAGE) & epoch.is_not_null()
        records = records.with_columns(DSSCAT=pl.when(~early).then("DSSCAT"))
        admitted = _has(_DECODE, f"{RANDOMISED}|^re.?screen|consent obtained")
        of_other = _has(pl.col("DSSCAT"), "(?i)pregnan|follow|genet|genom|sub.?stud|optional|biops|sampl")
        admitted &= _has(_DECODE, RANDOMISED) | ~of_other
        admitted &= ~_has(_DECODE, r"(?i)mistake|error|\b(but|not|never)\b")
        records = records.with_columns(names=self._treatments_named(records))
        named = pl.col("names").list.len() > 0
        period = _has(pl.col("DSSCAT"), "(?i)(blind|open.label).*(period|phase)") & _scope(epoch).eq_missing(
            TREATMENT
        )
        off_treatment = _has(pl.col("DSSCAT"), r"(?i)^off\W?((study|protocol) )?(treatment|drug|therapy)$")
        stated = pl.coalesce(
            pl.when(named | period | off_treatment).then(pl.lit(TREATMENT)),
            _scope(pl.col("DSSCAT")),
            _scope(pl.col("DSCAT")),
        )
        events = (
            records.with_columns(admitted=_WHEN.earliest.filter(admitted).max().over(BY))
            .filter(_has(pl.col("DSCAT"), _EVENT), ~admitted, ~_has(_DECODE, "(?i)^ongoing$"))
            .join(self._doses, on=BY, how="left")
            .with_columns(
                scope=pl.coalesce(stated, _scope(epoch)),
                stated=stated.is_not_null(),
                named=named.fill_null(False),
                completed=_has(_DECODE, _COMPLETED),
            )
            .filter(_SCOPE.ne_missing(ASIDE))
        )

        def before(name: str) -> pl.Expr:
            return precedes(_WHEN, _from(pl.col(name)))

        completed, screening = pl.col("completed"), _SCOPE.eq_missing(SCREENING)
        failed = _has(_DECODE, _FAILED)
        placed = _SCOPE.is_not_null() | epoch.is_not_null()
        # Someone who was dosed or randomised afterwards was screened again.
        evident = screening | failed | before("admitted")
        earlier = before("first") | (pl.col("first").is_null() & before("admitted"))
        earlier |= (
            failed & pl.col("first").is_not_null() & ~(_WHEN.earliest > pl.col("first")).fill_null(False)
        )
        over = (earlier & ~_has(_DECODE, DIED) & (evident | ~completed)) | (completed & screening)
        went_on = (
            before("last") & placed & (completed | _SCOPE.eq_missing(TREATMENT)) & ~_SCOPE.eq_missing(STUDY)
        )
        last = _WHEN.earliest.max().over(BY) == _WHEN.earliest
        self.data.review.warn(
            "unclear-disposition",
            "A subject was dosed after the last disposition event, which is therefore passed over",
            "Have the dates corrected, or amend the `where` of _EOSDECOD and _EOSDTC.",
            identify(events.filter(last, ~completed, ~evident, over | (went_on & ~pl.col("stated"))), _SHOWN),
        )
        return self._with_stages(events.with_columns(went_on=went_on).filter(~over))

    def _treatments_named(self, records: pl.DataFrame) -> pl.Expr:
        """The treatments that a form is of, where the study has a form for each."""
        given = set(self._doses["given"].explode().drop_nulls())
        forms = records["DSSCAT"].str.to_uppercase().drop_nulls().unique()
        of_treatment = forms.filter(forms.to_frame().select(_scope(pl.first()) == TREATMENT).to_series())
        # A blinded form names all that it may be of, as in ABC123/PLACEBO.
        names = {
            form: given & {form, *re.split(r"\s*/\s*|\s+OR\s+", re.sub("(BLINDED|MATCHING) ", "", form))}
            for form in forms
        }
        stems, longest_first = set(), "|".join(map(re.escape, sorted(given, key=len, reverse=True)))
        for form in of_treatment if len(of_treatment) > 1 else ():
            if found := set(re.findall(rf"(?<!\w)({longest_first})(?!\w)", form)) & given:
                names[form] |= found
                stems.add(frozenset(_words(form) - _words(" ".join(found))))
        # Beside END OF TREATMENT - DRUG A, END OF TREATMENT - CHEMOTHERAPY is of the other treatments.
        others = given.difference(*names.values())
        for form in of_treatment:
            if not names[form] and any(stem < _words(form) for stem in stems):
                names[form] = others or {form}
        listed = {form: sorted(found) for form, found in names.items()}
        return (
            pl.col("DSSCAT")
            .str.to_uppercase()
            .replace_strict(listed, default=None, return_dtype=pl.List(pl.String))
        )

    def _with_stages(self, events: pl.DataFrame) -> pl.DataFrame:
        """Adds `followed`, and `interim` where DS shows that the study goes on after an event's stage."""
        of_study, treated = _SCOPE.eq_missing(STUDY), _SCOPE.eq_missing(TREATMENT)
        # With a form for each period and none for the study, the treatment period is an epoch like the rest.
        an_epoch = _has(pl.col("DSSCAT"), "(?i)period|phase|epoch|part") & ~of_study.any()
        events, of_treatment = events.with_columns(own=pl.col("stated") & treated & ~an_epoch), pl.col("own")
        stage = (
            pl.when(treated).then(pl.coalesce("EPOCH", "DSSCAT")).otherwise(pl.coalesce("DSSCAT", "EPOCH"))
        )
        events, stage = events.with_columns(stage=stage), pl.col("stage")

        def followed_by(kind: pl.Expr) -> pl.Expr:
            start = pl.when(kind).then(_WHEN.earliest)
            moved_on = (stage != stage.sort_by(start).last().over(BY)).fill_null(False)
            return moved_on & precedes(_WHEN, _from(start.max().over(BY)))

        events = events.with_columns(
            followed=followed_by(pl.lit(True)) | (~of_study & of_study.any().over(BY)),
            treated_on=followed_by(treated),
        )
        staged = ~of_treatment & ~of_study & stage.is_not_null() & ~_SCOPE.eq_missing(SCREENING)
        dosed_on = pl.col("EPOCH").is_in(self._outlasted_epochs()).fill_null(False)
        return events.with_columns(
            interim=staged & (of_study.any() | pl.col("followed").any().over(stage) | dosed_on),
            others_stayed=(pl.col("followed") & ~pl.col("completed") & staged).any(),
            treated_on=pl.col("completed") & (pl.col("treated_on").any().over(stage) | (staged & dosed_on)),
        )

    def _outlasted_epochs(self) -> list[str]:
        """Those after which some subject is dosed in another."""
        with suppress(Missing):
            epoch = pl.col("in_epoch")
            doses = (
                self.dosing.doses().drop_nulls("dose_start").filter(~epoch.str.contains("(?i)follow|wash"))
            )
            return (
                doses.filter(epoch != epoch.sort_by("dose_start").last().over(BY))["in_epoch"]
                .unique()
                .to_list()
            )
        return []

    @cached_property
    def _end_of_study(self) -> pl.DataFrame:
        events, completed, explicit = self._events, pl.col("completed"), _SCOPE.eq_missing(STUDY)
        # DM's end of participation shows that no later event is to come.
        gone = self._among(
            self.data.frame.filter(self.data.values(self.data.optional("RFPENDTC").is_not_null()))
        )
        interim = pl.col("interim") & (pl.col("followed") | ~gone)
        died, left = _has(_DECODE, DIED), _has(_DECODE, _LEFT)
        stopped = interim & ~completed & ~left
        quits = left & ~pl.col("followed") & (gone | pl.col("of_participation"))
        stays = (pl.col("own") & ~quits) | (interim & completed) | (stopped & pl.col("others_stayed"))
        # An epoch's event does not end the study of someone whom SE has in a later epoch.
        # STUDY PARTICIPATION may be completed once for each epoch, so the same holds for it.
        each_epoch = completed & _has(pl.col("DSSCAT"), "(?i)participation")
        of_epoch = (~explicit | each_epoch) & ~gone & ~left & pl.col("EPOCH").is_not_null()
        of_epoch &= ~_SCOPE.eq_missing(SCREENING)
        withdrew = ~explicit & ~gone & left & pl.col("EPOCH").is_not_null()
        needed = events.filter(of_epoch | withdrew, ~stays).height > 0
        for domain in ("SE", "SV"):
            events = events.join(self._later(domain, needed), on=BY, how="left")
        stays |= of_epoch & (pl.col("SE") >= _WHEN.earliest).fill_null(False)
        self.data.review.warn(
            "unclear-disposition",
            "A subject stopped an epoch early, and DS does not say whether that ended the study",
            "Have the end of the study entered, or amend the `where` of _EOSDECOD and _EOSDTC.",
            identify(events.filter(stopped, ~died, ~pl.col("followed"), ~pl.col("went_on")), _SHOWN),
        )
        bare = pl.col("stage").is_null() & ~pl.col("stated")
        twice = bare.sum().over(BY) > 1
        self.data.review.warn(
            "unclear-disposition",
            "DS has several events for some subjects, and no DSSCAT or EPOCH to say what each one ends",
            "Have DSSCAT entered, or amend the `where` of _EOSDECOD and _EOSDTC.",
            identify(events.filter(bare, twice.any(), twice | ~gone), _SHOWN),
        )
        ends = events.filter(died | ~(stays | pl.col("went_on")))
        chosen = self._last(ends.filter(explicit | ~explicit.any().over(BY)), "study")
        self.data.review.warn(
            "unclear-disposition",
            "Completing an epoch is taken to end the study, though the subject has a later visit in SV",
            "Have RFPENDTC or the end of the study entered, or amend the `where` of _EOSDECOD and _EOSDTC.",
            identify(chosen.filter(of_epoch, completed, precedes(_WHEN, _from(pl.col("SV")))), _SHOWN),
        )
        self.data.review.warn(
            "unclear-disposition",
            "Completing a stage is taken to end the study, though DM has no RFPENDTC, as it has for others",
            "Have RFPENDTC or the end of the study entered, or amend the `where` of _EOSDECOD and _EOSDTC.",
            identify(
                chosen.filter(~explicit, pl.col("stage").is_not_null(), completed, ~gone, gone.any()), _SHOWN
            ),
        )
        seen = (pl.col("SE") >= _WHEN.earliest).fill_null(False) | precedes(_WHEN, _from(pl.col("SV")))
        self.data.review.warn(
            "unclear-disposition",
            "Withdrawing from an epoch is taken to end the study, though SE or SV has the subject going on",
            "Have RFPENDTC or the end of the study entered, or amend the `where` of _EOSDECOD and _EOSDTC.",
            identify(chosen.filter(withdrew, seen), _SHOWN),
        )
        self._warn_of_unread(chosen)
        return chosen

    def _later(self, domain: str, needed: bool) -> pl.DataFrame:
        """When each subject's last visit (SV) started, or an element that has not ended (SE)."""
        nothing = self.data.frame.select(*BY, pl.lit(None, INSTANT).alias(domain))
        if not needed:
            return nothing
        with suppress(AdamError):  # A faulty domain that the spec does not ask for must not stop the build.
            records = open_dataset(self.data.inputs, domain, subjects=False)
            start = Span.of_text(records.frame, records.col("_STDTC")).earliest
            kept = records.col("_ENDTC").is_null() if domain == "SE" else happened(records)
            return (
                records.frame.with_columns(start.alias(domain)).filter(kept).group_by(BY).agg(pl.max(domain))
            )
        return nothing

    def _warn_of_unread(self, chosen: pl.DataFrame) -> None:
        """What the rules above may have misread: a category that they do not know, or an event they drop."""
        events, remedy = (
            self._events,
            "Check the statuses, and amend the `where` of _EOSDECOD or _EOTDECOD if need be.",
        )
        unknown = pl.col("DSSCAT").is_not_null() & ~pl.col("stated")
        unknown |= (pl.col("DSSCAT").str.replace_all(_USUAL, "") != "") & ~pl.col("named")
        unknown &= pl.col("DSSCAT").filter(_SCOPE.ne_missing(SCREENING)).n_unique() > 1
        message = "DSSCAT does not say clearly whether an event ends the treatment or the study"
        self.data.review.warn(
            "unclear-disposition", message, remedy, identify(events.filter(unknown), _SHOWN)
        )
        # Where the study has a form of its own, a withdrawal on the treatment's is from treatment alone.
        awaited = pl.col("own") & _has(_DECODE, "(?i)withdraw.* by") & _SCOPE.eq_missing(STUDY).any()
        unended = _has(_DECODE, _LEFT) & ~pl.col("followed") & ~awaited & ~self._among(chosen)
        self.data.review.warn(
            "unclear-disposition",
            "A subject withdrew or was lost, but no event ends the study, so the subject is ONGOING",
            remedy,
            identify(events.filter(unended), _SHOWN),
        )
        outcome = pl.when("completed").then(pl.lit("")).otherwise(_DECODE.str.to_uppercase())
        rivals = pl.col("stage").is_not_null() & (outcome.n_unique().over(*BY, "stage", "DSSCAT") > 1)
        events = events.with_columns(rivals=rivals, outcome=outcome)
        ending = events.join(chosen, on="row", how="semi").select(*BY, ending="outcome")
        lost = ~pl.col("completed") & _SCOPE.ne_missing(TREATMENT) & pl.col("stage").is_not_null()
        lost &= pl.col("outcome") != pl.col("ending")
        self.data.review.warn(
            "unclear-disposition",
            "A subject has events with different outcomes, and only the last is used",
            remedy,
            identify(
                events.join(ending, on=BY, how="left").filter(
                    pl.col("rivals") | lost, _SCOPE.ne_missing(SCREENING)
                ),
                _SHOWN,
            ),
        )

    @cached_property
    def _end_of_treatment(self) -> pl.DataFrame:
        """Treatment ends with its own event, or else when the study does."""
        # A taper may follow the decision to stop.
        tapered = pl.col("went_on") & pl.col("stated") & ~pl.col("completed") & ~pl.col("named")
        events = self._events.filter(
            _SCOPE == TREATMENT, ~pl.col("went_on") | tapered | pl.col("named"), pl.col("first").is_not_null()
        )
        events = events.filter(pl.col("named") | ~pl.col("treated_on"))
        given = self._doses["given"].explode().drop_nulls().unique().implode()
        # Where each treatment has its own event, all of a subject's must have ended.
        events = events.filter(
            ~pl.col("named") | pl.col("names").list.eval(pl.element().is_in(given)).list.any()
        )
        ended = pl.col("DSSCAT").str.to_uppercase().n_unique().over(BY) >= pl.col("given").list.len()
        covered = pl.col("names").explode().implode().over(BY)
        ended |= pl.col("given").list.set_difference(covered).list.len() == 0
        own = self._last(events.filter(~pl.col("named") | ended), "treatment")
        self.data.review.warn(
            "unclear-disposition",
            "A dose starts after the event that is taken to end the treatment",
            "If the event ends only one of several treatments, amend the `where` of _EOTDECOD and _EOTDTC.",
            identify(own.filter("went_on"), _SHOWN),
        )
        self._warn_of_next_treatment(own)
        passed = events.filter(~pl.col("completed"), ~pl.col("named"), self._among(own))
        self.data.review.warn(
            "unclear-disposition",
            "A subject's treatment has ends with different outcomes, and only the last is used",
            "Check EOTSTT, and amend the `where` of _EOTDECOD and _EOTDTC if need be.",
            identify(passed.join(own, on=[*BY, "DSDECOD"], how="anti"), _SHOWN),
        )
        ended = _has(pl.col("DSSCAT"), r"(?i)^end of (study )?(treatment|drug)$") & pl.col("completed")
        self.data.review.warn(
            "unclear-disposition",
            "Completing treatment is passed over, as a dose follows it, and no later event ends treatment",
            "If the later doses are a taper, give _EOTDECOD and _EOTDTC a `lookup` of your own.",
            identify(self._events.filter(ended, pl.col("went_on"), ~self._among(own)), _SHOWN),
        )
        rest = self._end_of_study.filter(pl.col("first").is_not_null()).join(own, on=BY, how="anti")
        in_follow_up = _has(pl.col("EPOCH"), "(?i)follow") | _has(pl.col("DSSCAT"), "(?i)follow")
        self.data.review.warn(
            "unclear-disposition",
            "No event ends a subject's treatment, so one from follow-up is taken to have ended it",
            "Have the end of treatment entered, or derive EOTSTT, EOTDT and DCTREAS from the doses.",
            identify(rest.filter(in_follow_up), _SHOWN),
        )
        return pl.concat([own.select("row"), rest.select("row")])

    def _warn_of_next_treatment(self, ends: pl.DataFrame) -> None:
        """Where each drug has its own form, completing one may leave another to come."""
        ends = ends.filter("named", "completed", ~self._among(self._end_of_study))
        if ends.height:
            arms = self.data.frame.select(*BY, arm=self.data.optional("ARM"))
            had = self._doses.join(arms, on=BY).group_by("arm").agg(all=pl.col("given").explode().unique())
            ends = ends.join(arms, on=BY).join(had, on="arm", nulls_equal=True)
            self.data.review.warn(
                "unclear-disposition",
                "Completing one drug is taken to end the treatment, though others in the arm had another",
                "If the subject is to have it too, amend the `where` of _EOTDECOD and _EOTDTC.",
                identify(ends.filter(pl.col("all").list.len() > pl.col("given").list.len()), _SHOWN),
            )

    def _last(self, events: pl.DataFrame, what: str) -> pl.DataFrame:
        """Each subject's latest event. Where the dates leave that open: a death, or the highest DSSEQ."""
        events = events.filter(~precedes(_WHEN, _from(_WHEN.earliest.max().over(BY))))
        died = _has(_DECODE, DIED)
        events = events.filter(died | ~died.any().over(BY))
        self.data.review.warn(
            "unclear-disposition",
            f"The dates do not say what ended the {what}, so the last by DSSEQ is taken",
            "Have the dates completed, or say which records to read with a `lookup` of your own.",
            identify(events.filter(_DECODE.str.to_uppercase().n_unique().over(BY) > 1), _SHOWN),
        )
        chosen = events.sort("DSSEQ").unique(BY, keep="last")
        message = f"The event that ends the {what} is chosen among several, by DSCAT, DSSCAT, EPOCH and date"
        several = self._records.filter(_has(pl.col("DSCAT"), _EVENT)).filter(pl.len().over(BY) > 1)
        self.data.review.guess(
            "disposition", message, identify(chosen.join(several, on="row", how="semi"), _SHOWN)
        )
        return chosen

    def _among(self, records: pl.DataFrame) -> pl.Expr:
        return pl.col("USUBJID").is_in(records["USUBJID"].implode())

    def _started(self) -> pl.Expr:
        randomised = self._records.filter(_has(_DECODE, RANDOMISED))
        return self._among(randomised) | self._among(self._doses)

    def _screen_failure(self) -> pl.Expr:
        data = self.data
        arms = [data.optional(name) for name in ("ARM", "ARMNRS")]
        # Untreated controls have no arm, yet go on to be observed.
        observed = self._events.filter(pl.col("completed") | (_scope(pl.col("EPOCH")) == STAGE))
        said = pl.any_horizontal(
            _has(arm, _FAILED) | (_has(arm, NO_ARM) & ~self._among(observed)) for arm in arms
        )
        in_screening = self._among(self._events.filter(_SCOPE == SCREENING)) & arms[0].is_null()
        return flag(_has(data.col("_EOSDECOD"), _FAILED) | ((said | in_screening) & ~self._started()))

    def _enrolled(self) -> pl.Expr:
        arm = self.data.optional("TRT01P") if self.data.try_derive("TRT01P") else self.data.optional("ARM")
        return flag(arm.is_not_null() | self._started())
