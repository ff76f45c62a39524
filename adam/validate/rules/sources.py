"""Traceability: the records and values that a dataset says it came from."""

from collections.abc import Iterator

import polars as pl

from adam.io.sdtm_text import bare
from adam.validate.data import ADSL, Data, Hit, Hits, unequal
from adam.validate.rule import IG, OURS, rule

_SOURCE = pl.col("SRCDOM").str.to_uppercase()


def _named_sources(data: Data) -> list[str]:
    if not data.has("SRCDOM", of="text"):
        return []
    return data.frame.select(_SOURCE.drop_nulls().unique().sort()).to_series().to_list()


def _loaded_sources(data: Data) -> Iterator[tuple[str, pl.DataFrame]]:
    for name in _named_sources(data):
        if (source := data.study.source(name)) is not None:
            yield name, source


def _carried_domains(data: Data) -> list[str]:
    """The SDTM domains whose --SEQ the dataset carries."""
    names = data.named("[A-Z]{2}SEQ", "number") if data.study.sdtm else []
    return [name[:2] for name in names if data.frame[name].count()]


def _differs(data: Data, sdtm: pl.Series) -> pl.Series:
    """A dataset may keep SDTM's stray blanks or drop them."""
    return unequal(bare(data.frame[sdtm.name]), bare(sdtm))


def _from_dm(data: Data) -> pl.DataFrame | None:
    if (dm := data.study.source("DM")) is None:
        return None
    return data.lookup(dm, {"USUBJID": "USUBJID"}, data.present(*dm.columns), trim=True)


@rule("TRAC01", "error", IG, "Every subject in ADSL is in DM.", ADSL)
def in_dm(data: Data) -> Hits:
    if (dm := _from_dm(data)) is not None:
        unknown = ~dm["found"] & data.frame["USUBJID"].is_not_null()
        yield from data.where(unknown, "the subject is not in DM", "USUBJID")


@rule("TRAC02", "error", IG, "A variable in ADSL with the name of one in DM has its values.", ADSL)
def as_in_dm(data: Data) -> Hits:
    if (dm := _from_dm(data)) is not None:
        for name in dm.drop("found").columns:
            differs = dm["found"] & _differs(data, dm[name])
            yield from data.where(differs, f"{name} is not as in DM", name, dm=dm[name])


@rule("TRAC03", "error", IG, "`--SEQ` is that of one of the subject's records in the domain.")
def carried_sequence(data: Data) -> Hits:
    for domain in _carried_domains(data):
        name, source = f"{domain}SEQ", data.study.source(domain)
        if (
            source is not None
            and (found := data.lookup(source, {"USUBJID": "USUBJID", name: name}, [], trim=True)) is not None
        ):
            unknown = ~found["found"] & data.frame[name].is_not_null()
            yield from data.where(unknown, f"{domain} has no record with this {name}", name)


@rule(
    "TRAC04", "error", IG, "On an observed record, a `--` variable that is given has the value of its source."
)
def carried_values(data: Data) -> Hits:
    for domain in _carried_domains(data):
        key, source = f"{domain}SEQ", data.study.source(domain)
        if source is None:
            continue
        names = [name for name in data.named(f"{domain}.+") if name in source.columns]
        if (theirs := data.lookup(source, {"USUBJID": "USUBJID", key: key}, names, trim=True)) is not None:
            for name in names:
                differs = theirs["found"] & data.frame[name].is_not_null() & _differs(data, theirs[name])
                message = f"{name} is not as in {domain}"
                yield from data.where(data.observed & differs, message, name, key, sdtm=theirs[name])


@rule("TRAC05", "error", IG, "SRCDOM names an ADaM dataset in the folder or an SDTM domain.")
def source_exists(data: Data) -> Hits:
    study = data.study
    known = {*study.paths, *(study.sdtm.domains if study.sdtm else ())}
    # Qualifiers and the parts of a split domain are loaded with their domain.
    absent = [
        name
        for name in _named_sources(data)
        if name not in known
        and (name.startswith("AD") or (study.sdtm and name.removeprefix("SUPP")[:2] not in known))
    ]
    if absent:
        yield from data.where(_SOURCE.is_in(absent), "SRCDOM names no dataset", "SRCDOM", distinct=["SRCDOM"])


@rule("TRAC06", "error", IG, "SRCVAR is a variable of SRCDOM.")
def source_variable(data: Data) -> Hits:
    for name, source in _loaded_sources(data) if data.has("SRCVAR", of="text") else ():
        unknown = _SOURCE.eq(name) & ~pl.col("SRCVAR").str.to_uppercase().is_in(source.columns)
        yield from data.where(
            unknown, f"{name} has no such variable", "SRCVAR", "SRCDOM", distinct=["SRCVAR"]
        )


@rule("TRAC07", "error", IG, "SRCSEQ is the `--SEQ` or ASEQ of one of the subject's records in SRCDOM.")
def source_record(data: Data) -> Hits:
    for name, source in _loaded_sources(data) if data.has("SRCSEQ", of="number") else ():
        # An ADaM dataset without ASEQ is pointed into by the --SEQ that it carries.
        keys = [key for key in source.columns if len(key) == 5 and key.endswith("SEQ")]
        keys = ["ASEQ"] if "ASEQ" in source.columns else keys
        found = [data.lookup(source, {"USUBJID": "USUBJID", "SRCSEQ": key}, [], trim=True) for key in keys]
        if hits := [frame["found"] for frame in found if frame is not None]:
            unknown = _SOURCE.eq(name) & pl.col("SRCSEQ").is_not_null() & ~pl.any_horizontal(hits)
            message = f"{name} has no record with this {' or '.join(keys)}"
            yield from data.where(unknown, message, "SRCSEQ", "SRCDOM")


@rule("TRAC08", "error", OURS, "A record with SRCSEQ or SRCVAR has SRCDOM.")
def source_named(data: Data) -> Hits:
    if names := data.present("SRCSEQ", "SRCVAR"):
        unnamed = pl.col("SRCDOM").is_null() if data.has("SRCDOM") else pl.lit(True)
        lone = pl.any_horizontal(pl.col(names).is_not_null()) & unnamed
        yield from data.where(lone, "SRCDOM is missing", "SRCDOM", *names)


@rule("TRAC09", "warning", OURS, "The SDTM domains that a dataset points to are there, and can be loaded.")
def loadable(data: Data) -> Hits:
    if not (sdtm := data.study.sdtm):
        return
    named = [name for name in _named_sources(data) if name in sdtm.domains]
    for domain in dict.fromkeys(["DM"] * (data.kind == ADSL) + _carried_domains(data) + named):
        if domain not in sdtm.domains:
            yield Hit("", f"there is no {domain} in the SDTM folder, so nothing was checked against it")
        elif error := data.study.unloadable.get(domain):
            yield Hit(
                "",
                f"nothing was checked against {domain}, which cannot be loaded: {error.problems[0].message}",
            )
