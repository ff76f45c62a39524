"""The values of flags."""

from collections.abc import Sequence

import polars as pl

from adam.validate.data import ADSL, Data, Hit, Hits
from adam.validate.rule import IG, OCCURRENCE, rule


def outside(data: Data, pattern: str, allowed: Sequence[str]) -> Hits:
    for name in data.named(pattern, "text"):
        message = f"{name} is not {', '.join(allowed)} or missing"
        yield from data.where(~pl.col(name).is_in(allowed), message, name, distinct=[name])


def _never_no(data: Data, pattern: str) -> Hits:
    for name in data.named(pattern, "text"):
        yield from data.where(pl.col(name) == "N", f"{name} is N, where it should be missing", name)


@rule("FLAG01", "error", IG, "`*FL` is Y, N or missing.")
def text_flags(data: Data) -> Hits:
    return outside(data, r"\w+FL", ["Y", "N"])


@rule("FLAG02", "error", IG, "`*FN` is 1, 0 or missing.")
def numeric_flags(data: Data) -> Hits:
    for name in data.named(r"\w+FN", "number"):
        yield from data.where(~pl.col(name).is_in([0.0, 1.0]), f"{name} is not 1, 0 or missing", name)


@rule("FLAG03", "error", IG, "`*FN` has a `*FL`, and is 1 for Y, 0 for N and missing with it.")
def both_flags(data: Data) -> Hits:
    for name in data.named(r"\w+FN", "number"):
        flag = f"{name[:-1]}L"
        if not data.has(flag):
            yield Hit(name, f"there is {name} but no {flag}")
        elif data.has(flag, of="text"):
            expected = pl.when(pl.col(flag) == "Y").then(1.0).when(pl.col(flag) == "N").then(0.0)
            yield from data.where(
                pl.col(name).ne_missing(expected), f"{name} disagrees with {flag}", name, flag
            )


@rule("FLAG04", "error", IG, "The standard population flags in ADSL are never missing.", ADSL)
def populations(data: Data) -> Hits:
    for name in data.named("(FAS|SAF|ITT|PPROT|COMPL|RAND|ENRL)FL"):
        yield from data.where(pl.col(name).is_null(), f"{name} is missing, where it should be Y or N", name)


@rule("FLAG05", "error", IG, "ABLFL and ANLzzFL are never N.")
def record_flags(data: Data) -> Hits:
    return _never_no(data, r"ABLFL|ANL\d\dFL")


@rule("FLAG06", "warning", OCCURRENCE, "TRTEMFL, ONTRTFL, PREFL, FUPFL and `AOCC*FL` are never N.")
def occurrence_flags(data: Data) -> Hits:
    return _never_no(data, r"(TRTEM|ONTRT|PRE|FUP|AOCC\w*)FL")
