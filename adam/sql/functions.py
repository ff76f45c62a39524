"""The functions of one record: mathematics, text and choices. Dates have a module of their own."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl

from adam.numbers import round_half_away, snap_to_whole
from adam.sql import dates, operators
from adam.sql.values import (
    Function,
    Misuse,
    Value,
    as_text,
    expect,
    fixed_text,
    fixed_whole,
    known,
    number,
    real,
    text,
    truth,
    whole,
)


def _truncate(value: pl.Expr, decimals: int = 0) -> pl.Expr:
    units = snap_to_whole(value.abs() * 10.0**decimals).floor() * value.sign()
    return (units / 10.0**decimals).round(max(decimals, 0))


def _in_degrees(rule: Callable[[pl.Expr], pl.Expr]) -> Function:
    return Function(lambda x: rule(x.radians()), real)


def _to_degrees(rule: Callable[[pl.Expr], pl.Expr]) -> Function:
    return Function(lambda x: rule(x).degrees(), real)


_ANGLES = {"SIN": pl.Expr.sin, "COS": pl.Expr.cos, "TAN": pl.Expr.tan, "COT": pl.Expr.cot}
_INVERSES = {"ASIN": pl.Expr.arcsin, "ACOS": pl.Expr.arccos, "ATAN": pl.Expr.arctan}
_PLAIN = ("CBRT", "DEGREES", "ERF", "ERFC", "EXP", "LOG10", "LOG1P", "RADIANS", "SQRT")
_MATHEMATICS = {
    **{name: Function(getattr(pl.Expr, name.lower()), real) for name in _PLAIN},
    **{name: Function(rule, real) for name, rule in (_ANGLES | _INVERSES).items()},
    **{f"{name}D": _in_degrees(rule) for name, rule in _ANGLES.items()},
    **{f"{name}D": _to_degrees(rule) for name, rule in _INVERSES.items()},
    **dict.fromkeys(["CEIL", "CEILING"], Function(lambda x: snap_to_whole(x).ceil(), real)),
    **dict.fromkeys(["POW", "POWER"], Function(lambda x, power: x.pow(power), real, number)),
    **dict.fromkeys(["TRUNC", "TRUNCATE"], Function(_truncate, real, fixed_whole)),
    **dict.fromkeys(["BIT_AND", "BITAND"], Function(partial(operators.bitwise, operator.and_))),
    **dict.fromkeys(["BIT_OR", "BITOR"], Function(partial(operators.bitwise, operator.or_))),
    **dict.fromkeys(["BIT_XOR", "BITXOR", "XOR"], Function(partial(operators.bitwise, operator.xor))),
    **dict.fromkeys(
        ["BIT_NOT", "BITNOT"], Function(lambda x: ~(x.expr if x.dtype == pl.Int64 else truth(x)))
    ),
    **dict.fromkeys(["BIT_COUNT", "BITCOUNT"], Function(pl.Expr.bitwise_count_ones, whole)),
    "ABS": Function(pl.Expr.abs, number),
    "ATAN2": Function(pl.arctan2, real, real),
    "ATAN2D": Function(lambda y, x: pl.arctan2(y, x).degrees(), real, real),
    "DIV": Function(operators.quotient),
    "FLOOR": Function(lambda x: snap_to_whole(x).floor(), real),
    "LN": Function(pl.Expr.log, real),
    "LOG": Function(lambda x, base: pl.when(base > 0).then(x.log(base)), real, real),
    "LOG2": Function(lambda x: x.log(2), real),
    "MOD": Function(operators.remainder),
    "PI": Function(lambda: pl.lit(-1.0).arccos()),
    "ROUND": Function(round_half_away, real, fixed_whole),
    "SIGN": Function(pl.Expr.sign, number),
}


def _substring(value: pl.Expr, start: pl.Expr, length: pl.Expr | None = None) -> pl.Expr:
    """Places count from 1. Those before the first hold nothing, but count towards the length."""
    if length is not None:
        value = value.str.head((start + length - 1).clip(lower_bound=0))
    return value.str.slice((start - 1).clip(lower_bound=0))


def _position(value: pl.Expr, sought: pl.Expr) -> pl.Expr:
    before = value.str.split(sought).list.first().str.len_chars().cast(pl.Int64)
    return pl.when(sought == "").then(1).otherwise(before + 1) * value.str.contains(sought, literal=True)


def _replace(value: Value, old: Value, new: Value) -> pl.Expr:
    if old.constant and new.constant is not None:
        return text(value).str.replace_all(text(old), text(new), literal=True)
    pieces = pl.when(text(new).is_not_null()).then(text(value)).str.split(text(old))
    return pl.when(text(old) == "").then(text(value)).otherwise(pieces.list.join(text(new)))


def _pad(left: bool, value: pl.Expr, length: pl.Expr, fill: str = " ") -> pl.Expr:
    if len(fill) != 1:
        raise Misuse("text is padded with one character", remedy="Write it as LPAD(X, 3, '0').")
    length = length.clip(lower_bound=0)
    return (value.str.pad_start if left else value.str.pad_end)(length, fill).str.head(length)


def _item(values: pl.Expr, place: pl.Expr) -> pl.Expr:
    """Places count from 1, or back from -1."""
    return values.list.get(pl.when(place > 0).then(place - 1).when(place < 0).then(place), null_on_oob=True)


def _split_part(value: pl.Expr, separator: pl.Expr, place: pl.Expr) -> pl.Expr:
    return pl.when(value.is_not_null()).then(_item(value.str.split(separator), place).fill_null(""))


def _concat(first: Value, *others: Value) -> pl.Expr:
    return pl.concat_str(map(as_text, (first, *others)), ignore_nulls=True)


def _concat_with(separator: Value, first: Value, *others: Value) -> pl.Expr:
    """As SAS's CATX, it leaves out what is blank."""
    parts = [pl.when(known(value).is_not_null()).then(as_text(value)) for value in (first, *others)]
    return pl.concat_str(parts, separator=fixed_text(separator), ignore_nulls=True)


def _formatted(field: str, layout: Value, *values: Value) -> pl.Expr:
    """`field` matches a place for a value: its flag, width and decimals. A doubled %, { or } is that sign."""
    signs = "%" if field.startswith("%") else "{}"
    pieces, left = [], list(values)
    for found in re.finditer(f"(?s){field}|([{signs}])\\4|[^{signs}]|(.)", fixed_text(layout)):
        flag, width, decimals, doubled, unread = found.groups()
        if unread or (width is not None and not left):
            raise Misuse(
                "the format does not suit the values", remedy="Write it as PRINTF('%03d: %.1f', N, X)."
            )
        if width is None:
            pieces.append(pl.lit(doubled or found[0]))
            continue
        value, size = left.pop(0), int(width or 0)
        if decimals or "f" in found[0]:
            exact = pl.Decimal(38, int(decimals or 6))
            value = Value(operators.cast(exact, True, expect(value, "a number")), exact)
        piece = as_text(value).str
        to_left = flag == "-" or (signs != "%" and value.kind == "text")
        pieces.append(
            piece.zfill(size) if flag == "0" else (piece.pad_end if to_left else piece.pad_start)(size)
        )
    return pl.concat_str(pl.lit(""), *pieces)


def _regexp_like(value: Value, pattern: Value, flags: Value | None = None) -> pl.Expr:
    return operators.regex(fixed_text(flags) if flags else "", value, pattern)


def _flagged(pattern: str, flags: str) -> str:
    flags = flags.replace("g", "").replace("c", "")
    return f"(?{flags}){pattern}" if flags else pattern


def _regexp_replace(value: pl.Expr, pattern: str, new: str, flags: str = "") -> pl.Expr:
    # SQL writes a group as \1, and polars as ${1}.
    new = re.sub(r"\\(\d)|\\(\\)", lambda m: m[2] or f"${{{m[1]}}}", new.replace("$", "$$"))
    return (value.str.replace_all if "g" in flags else value.str.replace)(_flagged(pattern, flags), new)


def _regexp_extract(value: pl.Expr, pattern: pl.Expr, group: int = 0) -> pl.Expr:
    return pl.when(value.is_not_null()).then(value.str.extract(pattern, group).fill_null(""))


def _regexp_substr(
    value: pl.Expr, pattern: str, start: int = 1, nth: int = 1, flags: str = "", group: int | None = None
) -> pl.Expr:
    pattern, group = _flagged(pattern, flags.replace("e", "")), int("e" in flags) if group is None else group
    value = value.str.slice(max(start - 1, 0))
    if nth > 1:
        value = value.str.extract_all(pattern).list.get(nth - 1, null_on_oob=True)
    return value.str.extract(pattern, group)


def _normalize(value: pl.Expr, form: Any = "NFC") -> pl.Expr:
    if form not in ("NFC", "NFD", "NFKC", "NFKD"):
        raise Misuse(f"{form} is not a form of Unicode", remedy="Write NFC, NFD, NFKC or NFKD.")
    return value.str.normalize(form)


def _affix(test: str, value: Value, affix: Value) -> pl.Expr:
    pattern = text(affix).str.escape_regex()
    return operators.matches(value, pl.lit("^") + pattern if test == "start" else pattern + pl.lit("$"))


def _items(value: Value) -> pl.Expr:
    return expect(value, "a list").expr


def _numbers(value: Value) -> pl.Expr:
    return _items(value).cast(pl.List(pl.Float64))


def _joined(items: pl.Expr, separator: pl.Expr, missing: str | None = None) -> pl.Expr:
    return items.list.eval(pl.element().cast(pl.String).fill_null(pl.lit(missing))).list.join(separator)


_TEXT = {
    **dict.fromkeys(
        ["LENGTH", "CHAR_LENGTH", "CHARACTER_LENGTH"], Function(lambda x: x.str.len_chars(), text)
    ),
    **dict.fromkeys(["SUBSTR", "SUBSTRING"], Function(_substring, text, whole, whole)),
    **dict.fromkeys(["REGEXP_LIKE", "REGEXP_MATCHES"], Function(_regexp_like)),
    "BIT_LENGTH": Function(lambda x: x.str.len_bytes() * 8, text),
    "CHR": Function(lambda x: x.replace_strict({n: chr(n) for n in range(1, 0x3000)}, default=None), whole),
    "FORMAT": Function(partial(_formatted, r"\{(?=[:}]):?(0?)(\d*)(?:\.(\d)f|[dfs])?\}")),
    "PRINTF": Function(partial(_formatted, r"%([-0]?)(\d*)(?:\.(\d)f|[difs])")),
    "CONCAT": Function(_concat),
    "CONCAT_WS": Function(_concat_with),
    "ENDS_WITH": Function(partial(_affix, "end")),
    "INITCAP": Function(lambda x: x.str.to_titlecase(), text),
    "LEFT": Function(lambda x, count: x.str.head(count), text, whole),
    "LOWER": Function(lambda x: x.str.to_lowercase(), text),
    "LPAD": Function(partial(_pad, True), text, whole, fixed_text),
    "LTRIM": Function(lambda x, these=None: x.str.strip_chars_start(these), text, text),
    "NORMALIZE": Function(_normalize, text, fixed_text),
    "OCTET_LENGTH": Function(lambda x: x.str.len_bytes(), text),
    "REGEXP_EXTRACT": Function(_regexp_extract, text, text, fixed_whole),
    "REGEXP_REPLACE": Function(_regexp_replace, text, fixed_text, fixed_text, fixed_text),
    "REGEXP_SUBSTR": Function(
        _regexp_substr, text, fixed_text, fixed_whole, fixed_whole, fixed_text, fixed_whole
    ),
    "REPEAT": Function(
        lambda x, n: pl.when(x.is_not_null()).then(x.repeat_by(n.clip(0)).list.join("")), text, whole
    ),
    "REPLACE": Function(_replace),
    "REVERSE": Function(lambda x: x.str.reverse(), text),
    "RIGHT": Function(lambda x, count: x.str.tail(count), text, whole),
    "RPAD": Function(partial(_pad, False), text, whole, fixed_text),
    "RTRIM": Function(lambda x, these=None: x.str.strip_chars_end(these), text, text),
    "SPLIT_PART": Function(_split_part, text, text, whole),
    "STARTS_WITH": Function(partial(_affix, "start")),
    "STRPOS": Function(_position, text, text),
    "TRIM": Function(lambda x, these=None: x.str.strip_chars(these), text, text),
    "UPPER": Function(lambda x: x.str.to_uppercase(), text),
}
_LISTS = {
    "STRING_TO_ARRAY": Function(lambda x, separator: x.str.split(separator), text, text),
    "ARRAY_CONTAINS": Function(lambda x, item: x.list.contains(item), _items, known),
    "ARRAY_GET": Function(_item, _items, whole),
    **dict.fromkeys(["ARRAY_LENGTH", "CARDINALITY"], Function(lambda x: x.list.len(), _items)),
    "ARRAY_LOWER": Function(lambda x: x.list.min(), _items),
    "ARRAY_UPPER": Function(lambda x: x.list.max(), _items),
    "ARRAY_MEAN": Function(lambda x: x.list.mean(), _numbers),
    "ARRAY_SUM": Function(lambda x: pl.when(x.list.max().is_not_null()).then(x.list.sum()), _numbers),
    "ARRAY_REVERSE": Function(lambda x: x.list.reverse(), _items),
    "ARRAY_TO_STRING": Function(_joined, _items, text, fixed_text),
    "ARRAY_UNIQUE": Function(lambda x: x.list.unique(maintain_order=True), _items),
}
_CHOICES = {
    "COALESCE": Function(operators.coalesce),
    "GREATEST": Function(partial(operators.extreme, pl.max_horizontal)),
    "IF": Function(lambda when, then, otherwise: operators.case(when, then, otherwise)),
    "IFNULL": Function(lambda value, otherwise: operators.coalesce(value, otherwise)),
    "LEAST": Function(partial(operators.extreme, pl.min_horizontal)),
    "NULLIF": Function(operators.null_if),
}
FUNCTIONS: dict[str, Function] = _MATHEMATICS | _TEXT | _LISTS | _CHOICES | dates.FUNCTIONS

# The remedy for a call that SAS would understand.
FROM_SAS = {
    "LOG": "Write LN(X) for the natural logarithm, or LOG(X, 2) for a base.",
    "MAX": "MAX is over records. For the largest of several values, write GREATEST(X, Y).",
    "MIN": "MIN is over records. For the smallest of several values, write LEAST(X, Y).",
    "SUM": "SUM is over records. To add values that may be missing, write COALESCE(X, 0) + COALESCE(Y, 0).",
    **{
        theirs: f"Write {ours}."
        for theirs, ours in {
            "ANY": "X IN (1, 2)",
            "CATS": "CONCAT(X, Y)",
            "CATX": "CONCAT_WS(', ', X, Y)",
            "COALESCEC": "COALESCE(X, Y)",
            "DATEPART": "CAST(X AS DATE)",
            "INDEX": "STRPOS(X, 'text')",
            "INPUT": "CAST(X AS DOUBLE)",
            "INT": "TRUNC(X)",
            "INTCK": "DATEDIFF('month', X, Y)",
            "INTNX": "X + INTERVAL '1 month'",
            "LOWCASE": "LOWER(X)",
            "MDY": "MAKE_DATE(YEAR, MONTH, DAY)",
            "MEAN": "AVG(X)",
            "PROPCASE": "INITCAP(X)",
            "PUT": "CAST(X AS TEXT)",
            "SCAN": "SPLIT_PART(X, ' ', 2)",
            "STD": "STDDEV(X)",
            "STRIP": "TRIM(X)",
            "TIMEPART": "CAST(X AS TIME)",
            "TRANWRD": "REPLACE(X, 'old', 'new')",
            "UPCASE": "UPPER(X)",
        }.items()
    },
}
