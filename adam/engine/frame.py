"""A dataset while it is built: its records, and the rules that derive its variables on demand.

A variable is derived when something first needs it, so a spec never states an order. A name may have several
rules in layers: the study's, the standard's, the builder's, and last the source's or ADSL's column. A rule
that reads its own name gets the layer below. docs/architecture.md has a worked example.

Columns whose names start with ~ are bookkeeping. They travel with the records, and are never written.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field

import polars as pl

from adam import sql
from adam.derive.selection import Sort, evaluate, identify
from adam.engine.inputs import Inputs, Missing, UnknownName
from adam.engine.review import Review
from adam.engine.rule import Derivation, Rule, State, Value, placed
from adam.errors import AdamError
from adam.numbers import denoise
from adam.spec.variables import sort_key

_RESULTS = frozenset({"AVAL", "CHG", "PCHG", "R2BASE"})


@dataclass
class _Running:
    """A rule that is being computed."""

    name: str
    layer: int
    below: list[Rule] | None = None
    """Once it has read its own name: the rules that gave the values which the frame now holds under it."""


@dataclass(eq=False)
class RuleFrame:
    name: str
    frame: pl.DataFrame
    """Variables are added in place, so `f(data.frame, data.col("X"))` sees X."""
    inputs: Inputs
    fallback: Callable[[RuleFrame, str], Rule | None]
    """The rule for a name that nothing defines, such as a variable of ADSL."""
    domains: Sequence[str] = ()
    """The SDTM prefixes behind `_SEQ`, `_DTC` and the like."""
    rules: dict[str, list[Rule]] = field(default_factory=dict)
    """Each variable's layers, from the top down."""
    derivations: dict[str, Derivation] = field(default_factory=dict)
    absent: dict[str, Missing] = field(default_factory=dict)
    """Why `try_derive` could not derive a variable."""
    units: dict[str, list[str]] = field(default_factory=dict)
    """The units of the values that a rule of the spec gave, where they are known."""
    _covered: dict[str, str] = field(default_factory=dict)
    """For a source variable that has rules over it, the column that keeps the source's values."""
    _assigned: dict[str, str] = field(default_factory=dict)
    """For a variable that some records were given outright, the column that is true on those records."""
    _running: list[_Running] = field(default_factory=list)

    # Rules

    def define(self, name: str, rule: Rule) -> None:
        """Add a rule below those that `name` has."""
        self._cover(name)
        self.rules.setdefault(name, []).append(rule)
        self._outdate({name})

    def offer(
        self,
        name: str,
        method: str,
        compute: Callable[[], Value],
        *,
        plan: str | None = None,
        across: bool = False,
    ) -> None:
        """A builder's rule, which the spec may override."""
        self.define(name, Rule(compute, method, plan, across))

    def rules_used(self, name: str) -> list[Rule]:
        return self.derivations[name].rules if name in self.derivations else []

    def inputs_of(self, names: Iterable[str]) -> set[str]:
        """These variables, and all that their rules have read in turn."""
        found = set(names)
        while (
            more := {n for name in found & self.derivations.keys() for n in self.derivations[name].reads}
            - found
        ):
            found |= more
        return found

    def source_columns(self) -> dict[str, str]:
        """Each variable that came with the records, and the column that holds those values."""
        columns = self.frame.columns
        own = {name: name for name in columns if name not in self.derivations and name[0] != "~"}
        return own | {name: column for name, column in self._covered.items() if column in columns}

    # Reading variables

    def derive(self, name: str) -> str:
        """Make sure that the frame holds the variable, up to date. Raises Missing if nothing gives it."""
        reader = self._running[-1] if self._running else None
        if reader and reader.name == name:
            if reader.below is None:
                values, reader.below = self._from_layer(name, reader.layer + 1)
                self._store(name, values)
            return name
        if reader:
            self.derivations[reader.name].reads.add(name)
        self._refuse_circle(name)
        derivation = self.derivations.get(name)
        if name not in self.frame.columns or (derivation and derivation.state is State.OUTDATED):
            self._update(name)
        return name

    def try_derive(self, name: str) -> bool:
        """As `derive`, but false where the data lack what it needs. Any other fault is still an error."""
        try:
            self.derive(name)
        except Missing as reason:
            self.absent[name] = reason.with_traceback(None)
            return False
        return True

    def derive_all(self, names: Iterable[str]) -> list[str]:
        """`names`, derived and without repeats. One that ends in ? is left out if it cannot be had."""
        wanted = [name.rstrip("?") for name in names if not name.endswith("?") or self.try_derive(name[:-1])]
        return list(dict.fromkeys(map(self.derive, wanted)))

    def col(self, name: str) -> pl.Expr:
        return pl.col(self.derive(name))

    def optional(self, name: str, dtype: pl.DataType | type[pl.DataType] = pl.String) -> pl.Expr:
        """The variable, or missing values where there is no such variable."""
        # Not a bare constant, which polars 2.2 cannot filter a large frame by.
        return pl.col(name) if self.try_derive(name) else pl.repeat(None, pl.len(), dtype=dtype)

    def sql(self, text: str) -> pl.Expr:
        self.derive_all(sql.columns(text))
        self._warn_of_text_order(sql.measures(text).ranked)
        return sql.expression(text, self.frame.schema)

    def condition(self, text: str | None) -> pl.Expr:
        self.derive_all(sql.columns(text) if text else [])
        for message in sql.never_met(text, self.frame):
            self.review.warn("never-met", message, sql.NEVER_MET_REMEDY, pl.DataFrame({"Condition": [text]}))
        met = sql.condition(text, self.frame.schema)
        for message, lost in sql.lost_blanks(text, self.frame):
            self.review.warn("blank-left-out", message, sql.LOST_BLANKS_REMEDY, self.records(lost))
        return met

    def order(self, keys: Iterable[str]) -> list[Sort]:
        """Results that differ only by noise are tied, and the noise decides only where nothing else does."""
        sorts, last = [], []
        for text, optional, descending, nulls_last in map(sort_key, keys):
            if not optional or self.try_derive(text):
                value = self.sql(text)
                if _RESULTS.intersection(sql.columns(text)) and self._is_number(value):
                    last.append(Sort(value, descending, nulls_last))
                    value = denoise(value)
                sorts.append(Sort(value, descending, nulls_last))
                self._warn_of_text_order({text} - {"USUBJID", "SUBJID", "SITEID"})
        return sorts + last

    def _is_number(self, value: pl.Expr) -> bool:
        return self.frame.lazy().select(value).collect_schema().dtypes()[0].is_float()

    def _warn_of_text_order(self, names: Iterable[str]) -> None:
        for name in sorted(set(names).intersection(self.frame.columns)):
            if self.frame[name].dtype == pl.String:
                numbers = self.frame[name].unique().drop_nulls().sort().cast(pl.Float64, strict=False)
                if not numbers.has_nulls() and not numbers.is_sorted():
                    message = f"{name} holds numbers, but is put in order as text"
                    remedy = f"Write CAST({name} AS DOUBLE)."
                    self.review.warn("text-order", message, remedy, self.frame.select(name).unique())

    def values(self, value: Value) -> pl.Series:
        """An expression's value on every record."""
        return value if isinstance(value, pl.Series) else evaluate(self.frame, value)

    def records(self, where: Value, also: Sequence[str] = ()) -> pl.DataFrame:
        """Some records as a message shows them: what identifies them, and any of `also`."""
        return identify(self.frame, also).filter(self.values(where))

    @property
    def review(self) -> Review:
        return self.inputs.review

    def unassigned(self) -> pl.Expr:
        """The records on which the variable now being derived was not given a value outright."""
        return ~self._is_assigned(self._running[-1].name) if self._running else pl.lit(True)

    # Setting variables

    def assign(self, values: Mapping[str, Value], records: pl.Expr | None = None) -> None:
        """Set variables outright, whatever their rules: on `records`, or else on all records for good."""
        chosen = None if records is None else self.values(records.fill_null(False))
        given = {name: self.values(value) for name, value in values.items()}
        # Marked first, so that a rule which runs below passes over these records.
        for name in given if chosen is not None else ():
            marked = self.values(self._is_assigned(name) | pl.lit(chosen))
            self._store(self._marker(name), marked)
        for name, series in given.items():
            if chosen is not None:
                present = pl.col(name) if self.try_derive(name) else None
                series = self.values(pl.when(chosen).then(series).otherwise(present))
            self._store(name, series)
            if name in self.rules:
                self.derivations.setdefault(name, Derivation(self.rules[name][:1], state=State.CURRENT))
            if chosen is None and name in self.derivations:
                self.derivations[name].state = State.FIXED
        self._outdate(set(values), keep=values)

    def fix(self, names: Iterable[str]) -> None:
        """Derive variables now and never again."""
        for name in self.derive_all(names):
            if name in self.derivations:
                self.derivations[name].state = State.FIXED

    # Changing the records

    def keep_records(self, frame: pl.DataFrame, step: str) -> None:
        """Go on with these records, which are some or all of the present ones, perhaps repeated.

        `step` tells the review why their number changed.
        """
        self.review.count(step, frame.height - self.frame.height)
        self.frame = frame
        self._outdate(self._across())

    def start_from(self, frame: pl.DataFrame, step: str) -> None:
        """Go on with new records that were made from all the present ones."""
        self.review.count(f"Taken into {step}", -self.frame.height)
        self.review.count(f"Made by {step}", frame.height)
        self.frame = frame
        self.derivations, self._covered, self._assigned = {}, {}, {}
        for name in self.rules:
            self._cover(name)

    def add_records(
        self, new: pl.DataFrame, step: str, *, changed: Collection[str], kept: Collection[str] = ()
    ) -> None:
        """Their variables in `changed` differ from what the rules give; those in `kept` may."""
        if new.is_empty():
            return
        self.review.count(step, new.height)
        given = dict.fromkeys([*changed, *kept])
        ruled = [n for n in given if (n in self.rules or n in self.derivations) and self.try_derive(n)]
        new = new.with_columns(pl.lit(True).alias(self._marker(name)) for name in ruled)
        lacking = (self.derivations.keys() & self.frame.columns) - set(new.columns)
        new = self._with_our_types(new)
        self.frame = pl.concat([self.frame, new], how="diagonal_relaxed", rechunk=self.frame.height < 100_000)
        unfixed = {
            name for name in lacking | self._across() if self.derivations[name].state is not State.FIXED
        }
        self._outdate(set(changed) | (unfixed - given.keys()), keep=given)

    def compact(self) -> None:
        """Make each column one piece, in turn. Otherwise polars does so, in a copy, whenever one is read."""
        for name in self.frame.columns:
            self._store(name, self.frame[name].rechunk())

    # How it works

    def _update(self, name: str) -> None:
        known = name in self.derivations
        derivation = self.derivations.setdefault(name, Derivation())
        before = self.frame.drop_in_place(name) if name in self.frame.columns else None
        try:
            values, derivation.rules = self._from_layer(name, 0)
        except BaseException:
            if before is not None:
                self._store(name, before)
            if not known:
                del self.derivations[name]
            raise
        if before is not None:
            values = self.values(pl.when(self._is_assigned(name)).then(before).otherwise(values))
        derivation.state = State.CURRENT
        self._store(name, values)

    def _from_layer(self, name: str, layer: int) -> tuple[pl.Series, list[Rule]]:
        """The values of the first layer from this one down that applies, and the rules that gave them."""
        layers = self.rules.get(name, [])
        if layer >= len(layers) and self._covered.get(name) in self.frame.columns:
            return self.frame[self._covered[name]], []
        running = _Running(name, layer)
        rule = layers[layer] if layer < len(layers) else self._implied(running)
        self._running.append(running)
        try:
            with placed(rule.where, name):
                return self.values(rule.compute()), [rule, *(running.below or [])]
        except Missing as reason:
            if layer >= len(layers):
                raise
            failure = copy(reason)
            failure.message = f"{name} cannot be derived: {reason.message}"
        finally:
            self._running.pop()
            if running.below is not None:
                self.frame.drop_in_place(name)
        try:
            return self._from_layer(name, layer + 1)
        except Missing:
            raise failure from None

    def _implied(self, running: _Running) -> Rule:
        name, layers = running.name, len(self.rules.get(running.name, []))
        if running.layer == layers and (rule := self.fallback(self, name)):
            return rule
        known = {entry for entry in [*self.frame.columns, *self.rules] if entry[0] != "~"} - {name}
        raise UnknownName(f"{self.name} has no variable {name}", name, known)

    def _refuse_circle(self, name: str) -> None:
        path = [running.name for running in self._running]
        if name in path:
            circle = dict.fromkeys(entry for entry in path[path.index(name) :] if entry[0] != "~")
            raise AdamError(
                f"variables depend on each other in a circle: {' -> '.join([*circle, name])}",
                remedy="Derive one of them from something else.",
            )

    def _across(self) -> set[str]:
        return {
            name for name, found in self.derivations.items() if found.across and found.state is State.CURRENT
        }

    def _outdate(self, changed: set[str], keep: Collection[str] = ()) -> None:
        """`changed` and all that rests on it, but for `keep` and what is fixed, must be derived again."""
        open_ = {n: d for n, d in self.derivations.items() if d.state is not State.FIXED and n not in keep}
        while more := {name for name, derivation in open_.items() if derivation.reads & changed} - changed:
            changed = changed | more
        for name in changed & open_.keys():
            open_[name].state = State.OUTDATED
            # Values that were assigned cannot be derived again, so their column stays.
            if name in self.frame.columns and name not in self._assigned:
                self.frame.drop_in_place(name)

    def _cover(self, name: str) -> None:
        if name in self.frame.columns and name not in self.derivations:
            self._covered[name] = f"~source {name}"
            self._store(self._covered[name], self.frame.drop_in_place(name))

    def _marker(self, name: str) -> str:
        return self._assigned.setdefault(name, f"~assigned {name}")

    def _is_assigned(self, name: str) -> pl.Expr:
        column = self._assigned.get(name, "")
        return pl.col(column).fill_null(False) if column in self.frame.columns else pl.lit(False)

    def _with_our_types(self, new: pl.DataFrame) -> pl.DataFrame:
        """A column with no values takes the type that it has on the other side."""
        for name in set(new.columns) & set(self.frame.columns):
            ours, theirs = self.frame[name], new[name]
            if ours.dtype == theirs.dtype or (ours.dtype.is_numeric() and theirs.dtype.is_numeric()):
                continue
            if theirs.count() and ours.count():
                raise AdamError(f"{name} is {ours.dtype}, but the new records give it {theirs.dtype} values")
            if theirs.count():
                self._store(name, ours.cast(theirs.dtype))
            else:
                new = new.with_columns(pl.lit(None, ours.dtype).alias(name))
        return new

    def _store(self, column: str, values: pl.Series) -> None:
        if column in self.frame.columns:
            self.frame.replace_column(self.frame.get_column_index(column), values.alias(column))
        else:
            self.frame.insert_column(self.frame.width, values.alias(column))
