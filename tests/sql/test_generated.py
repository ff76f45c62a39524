"""Generated expressions on generated data, against an evaluator that works one record at a time.

Each generator gives the SQL and a plain function of a record, written from docs/sql.md.
"""

import math
import operator
import random
import statistics
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from fnmatch import fnmatchcase

import polars as pl
import pytest

from adam import sql

NUMBERS = [None, 0.0, 1.0, -1.0, 2.5, -2.5, 0.1, 0.3, 4.0, 9.0, 2.675, 100.0]
# No dataset holds blank text, but the expressions make some.
TEXTS = [None, "a", "a ", " a", "ab", "AB", "b a", "é.b"]
DATES = [None, date(2020, 2, 28), date(2020, 3, 1), date(2019, 12, 31)]
SCHEMA = {"X": pl.Float64, "Y": pl.Float64, "S": pl.String, "T": pl.String, "D": pl.Date, "E": pl.Date}
TESTS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}


def records(rng, count):
    pools = {
        "X": [*NUMBERS, math.inf, math.nan],
        "Y": NUMBERS,
        "S": TEXTS,
        "T": TEXTS,
        "D": DATES,
        "E": DATES,
    }
    return [{name: rng.choice(pool) for name, pool in pools.items()} for _ in range(count)]


def held(value):
    if isinstance(value, str):
        return value.rstrip(" ") or None
    return None if isinstance(value, float) and not math.isfinite(value) else value


def strict(rule):
    """Missing in, or an impossible operation, gives missing out."""

    def run(*values):
        try:
            result = None if None in values else rule(*values)
        except (ArithmeticError, ValueError):
            return None
        return held(result) if isinstance(result, float) else result

    return run


def digits(value, count):
    return float(f"{value:.{count}g}")


def comparing(test):
    def run(*values):
        values = [
            digits(v, 11) if isinstance(v, float | int) else v.rstrip(" ") if isinstance(v, str) else v
            for v in values
        ]
        return None if None in values else test(*values)

    return run


def minus(a, b):
    return 0.0 if digits(a, 14) == digits(b, 14) else a - b


def rounded(value, places):
    return float(Decimal(f"{value:.14g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP))


def shown(value):
    return f"{Decimal(f'{value + 0:.14g}'):f}"


def first_known(*values):
    return next((value for value in values if held(value) is not None), values[-1])


def extreme(pick):
    return lambda *values: pick((value for value in values if value is not None), default=None)


def both(a, b):
    return False if False in (a, b) else None if None in (a, b) else True


def either(a, b):
    return True if True in (a, b) else None if None in (a, b) else False


def choose(when, then, otherwise=None):
    return then if when else otherwise


# For each type: the SQL, the types of its operands, and its meaning. `v` is a plain numeric variable.
RULES = {
    "n": [
        ("({} + {})", "nn", strict(operator.add)),
        ("({} - {})", "nn", strict(minus)),
        ("({} * {})", "nn", strict(operator.mul)),
        ("({} / {})", "nn", strict(operator.truediv)),
        ("({} - {} * - {})", "vvv", strict(lambda a, b, c: minus(a, b * -c))),
        ("MOD({}, {})", "vv", strict(lambda a, b: float(Decimal(str(a)) % Decimal(str(b))))),
        ("ABS({})", "n", strict(abs)),
        ("LN({})", "v", strict(math.log)),
        ("SQRT({})", "v", strict(math.sqrt)),
        ("POWER({}, {})", "vv", strict(lambda a, b: math.pow(a, b))),
        ("FLOOR({} / {})", "vv", strict(lambda a, b: float(math.floor(digits(a / b, 13))))),
        ("ROUND({} * {}, 2)", "vv", strict(lambda a, b: rounded(a * b, 2))),
        ("COALESCE({}, {})", "nn", first_known),
        ("GREATEST({}, {})", "nn", extreme(max)),
        ("LEAST({}, {})", "nn", extreme(min)),
        ("CASE WHEN {} THEN {} ELSE {} END", "cnn", choose),
        ("CASE WHEN {} THEN {} END", "cn", choose),
        ("LENGTH({})", "t", strict(len)),
        ("STRPOS({}, 'b')", "t", strict(lambda s: s.find("b") + 1)),
        ("({} - {})", "dd", strict(lambda a, b: (a - b).days)),
    ],
    "t": [
        ("({} || {})", "tt", strict(operator.add)),
        ("({} || {})", "tv", strict(lambda s, x: s + shown(x))),
        ("UPPER({})", "t", strict(str.upper)),
        ("TRIM({})", "t", strict(str.strip)),
        ("SUBSTR({}, 2)", "t", strict(lambda s: s[1:])),
        ("SUBSTR({}, 2, 1)", "t", strict(lambda s: s[1:2])),
        ("REPLACE({}, 'a', 'c')", "t", strict(lambda s: s.replace("a", "c"))),
        ("COALESCE({}, {})", "tt", first_known),
        ("COALESCE({}, {})", "tv", lambda s, x: first_known(s, strict(shown)(x))),
        ("CASE WHEN {} THEN {} ELSE {} END", "ctt", choose),
    ],
    "d": [
        ("({} + 2)", "d", strict(lambda day: day + timedelta(2))),
        ("COALESCE({}, {})", "dd", first_known),
        ("LEAST({}, {})", "dd", extreme(min)),
    ],
    "c": [
        *((f"({{}} {sign} {{}})", k * 2, comparing(test)) for sign, test in TESTS.items() for k in "ntd"),
        *(("({} IS NULL)", kind, lambda value: held(value) is None) for kind in "nntt"),
        ("({} IS DISTINCT FROM {})", "tt", lambda a, b: held(a) != held(b)),
        ("({} IN (0.3, 1, 4))", "n", comparing(lambda x: x in (0.3, 1, 4))),
        ("({} NOT IN ('a ', 'AB'))", "t", comparing(lambda s: s not in ("a", "AB"))),
        ("({} BETWEEN 0.3 AND 4)", "n", comparing(lambda x: 0.3 <= x <= 4)),
        ("({} LIKE '%a')", "t", comparing(lambda s: fnmatchcase(s, "*a"))),
        ("(NOT {})", "c", strict(operator.not_)),
        *[("({} AND {})", "cc", both), ("({} OR {})", "cc", either)] * 2,
        ("({} OR {} AND NOT {})", "ccc", lambda a, b, c: either(a, both(b, strict(operator.not_)(c)))),
    ],
}
LEAVES = {"n": ["X", "Y", 0, 2, 0.1], "v": ["X", "Y"], "t": ["S", "T", "'a'", "'b '"], "d": ["D", "E"]}


def generate(rng, kind, depth):
    if kind == "v" or (kind != "c" and (depth <= 0 or rng.random() < 0.15)):
        leaf = rng.choice(LEAVES[kind])
        if leaf in SCHEMA:
            return leaf, lambda record: record[leaf] if kind == "t" else held(record[leaf])
        return str(leaf), lambda _: leaf.strip("'") if kind == "t" else leaf
    form, kinds, rule = rng.choice([rule for rule in RULES[kind] if depth > 0 or "c" not in rule[1]])
    texts, operands = zip(*(generate(rng, operand, depth - 1) for operand in kinds), strict=True)
    return form.format(*texts), lambda record: rule(*(operand(record) for operand in operands))


def agree(found, expected):
    return all(
        a == (pytest.approx(b, rel=1e-9, abs=1e-12) if isinstance(b, float) else b)
        for a, b in zip(found, expected, strict=True)
    )


def computed(frame, text):
    return frame.with_columns(R=sql.expression(text, frame.schema))["R"].to_list()


@pytest.mark.parametrize("seed", range(4))
def test_expressions_of_one_record(seed):
    rng = random.Random(seed)
    rows = records(rng, 40)
    frame = pl.DataFrame(rows, schema=SCHEMA)
    for _ in range(120):
        text, evaluate = generate(rng, rng.choice("nntccd"), rng.randint(1, 4))
        assert agree(computed(frame, text), [held(evaluate(row)) for row in rows]), text


SUMMARIES = {
    "SUM": lambda values: math.fsum(values) if values else None,
    "AVG": lambda values: statistics.fmean(values) if values else None,
    "MIN": lambda values: min(values, default=None),
    "MAX": lambda values: max(values, default=None),
    "COUNT": len,
}
FRAMES = {
    "ROWS UNBOUNDED PRECEDING": lambda rows, at: rows[: at + 1],
    "ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING": lambda rows, at: rows[max(at - 2, 0) : at + 2],
    "ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING": lambda rows, at: rows[:at],
    "ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING": lambda rows, at: rows[at + 1 :],
    "": lambda rows, at: [row for n, row in enumerate(rows) if n <= at or row["key"] == rows[at]["key"]],
}


def summarised(name, evaluate, rows):
    return SUMMARIES[name]([value for row in rows if (value := held(evaluate(row))) is not None])


def summary(rng):
    name = rng.choice(list(SUMMARIES))
    # Powers differ too much in size for a sum's order not to matter.
    while "POWER" in (made := generate(rng, "n" if name in ("SUM", "AVG") else rng.choice("ntd"), 2))[0]:
        pass
    return name, *made


@pytest.mark.parametrize("seed", range(2))
def test_aggregates_of_groups(seed):
    rng = random.Random(seed)
    rows = records(rng, 20)
    groups = pl.DataFrame(rows, schema=SCHEMA).with_columns(G="D").group_by("G")
    for _ in range(50):
        (name, text, evaluate), (where, meets) = summary(rng), generate(rng, "c", 1)
        text = f"{name}({text}) FILTER (WHERE {where})"
        found = dict(groups.agg(R=sql.expression(text, SCHEMA)).rows())
        expected = [summarised(name, evaluate, [r for r in rows if r["D"] == g and meets(r)]) for g in found]
        assert agree(found.values(), expected), text


@pytest.mark.parametrize("seed", range(2))
def test_windows(seed):
    rng = random.Random(seed)
    rows = records(rng, 60)
    frame = pl.DataFrame(rows, schema=SCHEMA)
    for _ in range(40):
        (name, text, evaluate), extent = summary(rng), rng.choice(list(FRAMES))
        keys = [(key, rng.random() < 0.5) for key in rng.sample("YSE", rng.randint(1, 2))]
        ordered = [row | {"place": n, "key": [held(row[k]) for k, _ in keys]} for n, row in enumerate(rows)]
        for n in reversed(range(len(keys))):
            ordered.sort(key=lambda row, n=n: (row["key"][n] is None, row["key"][n] or 0), reverse=keys[n][1])
            ordered.sort(key=lambda row, n=n: row["key"][n] is None)
        expected = [None] * len(rows)
        for group in DATES:
            part = [row for row in ordered if row["D"] == group]
            for at, row in enumerate(part):
                expected[row["place"]] = summarised(name, evaluate, FRAMES[extent](part, at))
        order = ", ".join(key + " DESC" * descending for key, descending in keys)
        text = f"{name}({text}) OVER (PARTITION BY D ORDER BY {order} {extent})"
        assert agree(computed(frame, text), expected), text
