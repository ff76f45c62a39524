"""Shared by the second programming of each study's endpoints.

Those tests work from the analysis plan and the SDTM alone, a record at a time, and use no code of the
product. What they expect is a dict from a record's key to its value, or to a tuple of values.
"""

import math
from collections import defaultdict
from datetime import date
from functools import cache
from numbers import Real
from operator import attrgetter
from types import SimpleNamespace

import pyreadstat


@cache
def records(folder, name):
    """The records of an XPT file, with None for what is missing and the subject's number in `subject`."""
    frame, _ = pyreadstat.read_xport(str(folder / f"{name}.xpt"), encoding="utf-8")
    frame["subject"] = frame["USUBJID"].str.rsplit("-", n=1).str[-1]
    frame = frame.astype(object).where(frame.notna() & (frame != ""), None)
    return [SimpleNamespace(**row) for row in frame.to_dict("records")]


def grouped(rows, *variables):
    groups = defaultdict(list)
    for row in rows:
        groups[attrgetter(*variables)(row)].append(row)
    return dict(groups)


def keyed(rows, key, values):
    """The variables named in `values` by those named in `key`, which must tell the records apart."""
    groups = grouped(rows, *key.split())
    repeated = [name for name, group in groups.items() if len(group) > 1]
    assert not repeated, f"more than one record for {repeated[:10]}"
    return {name: attrgetter(*values.split())(row) for name, (row,) in groups.items()}


def day(dtc):
    return date.fromisoformat(dtc[:10])


def mean_of_present(values):
    present = [value for value in values if value is not None]
    return sum(present) / len(present) if present else None


def mean_of_all(values):
    return None if None in values else sum(values) / len(values)


def change(value, base):
    return None if value is None or base is None else value - base


def percent_change(value, base):
    return None if value is None or not base else 100 * (value - base) / base


def same(ours, theirs):
    if isinstance(ours, tuple):
        return all(same(a, b) for a, b in zip(ours, theirs, strict=True))
    if isinstance(ours, Real) and isinstance(theirs, Real):
        return math.isclose(ours, theirs, rel_tol=1e-11, abs_tol=1e-11)
    return ours == theirs


def assert_agree(expected, found):
    assert expected, "nothing to compare"
    problems = [f"missing {key}: {value}" for key, value in expected.items() if key not in found]
    problems += [f"extra {key}: {value}" for key, value in found.items() if key not in expected]
    problems += [
        f"{key}: expected {value}, found {found[key]}"
        for key, value in expected.items()
        if key in found and not same(value, found[key])
    ]
    assert not problems, f"{len(problems)} of {len(expected)} records disagree:\n" + "\n".join(problems[:30])
