"""A dataset while it is built: its records, and the rules that derive its variables on demand.

A variable is derived when something first needs it, so a spec never states an order. A name may have
several rules in layers: the study's, the standard's, the builder's, and last the source's or ADSL's column.
A rule that reads its own name gets the layer below, which the frame holds under the name plus `~`.

When records are added, what depends on them is derived again, except on records that were given a value.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field

import polars as pl

from adam import sql
from adam.derive.selection import Sort, evaluate
from adam.engine.inputs import Inputs, Missing
from adam.errors import AdamError, located, nearest
from adam.spec.variables import sort_key

Value = pl.Expr | pl.Series
# With a variable's name: true on the records that were given its value.
_GIVEN = "~given "


@dataclass(eq=False)
class Rule:
    compute: Callable[[], Value]
    method: str
    plan: str | None = None
    across: bool = False
    """It reads other records of this dataset."""
    where: str = ""
    """Its place in the study's spec. Without one, a missing input only means that it does not apply."""
    copy_of: str = ""
    """The DATASET.VARIABLE that it copies unchanged."""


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
    used: dict[str, Rule] = field(default_factory=dict)
    _reads: dict[str, set[str]] = field(default_factory=dict)
    _stale: set[str] = field(default_factory=set)
    _frozen: set[str] = field(default_factory=set)
    _stack: list[tuple[str, set[str]]] = field(default_factory=list)

    def define(self, name: str, rule: Rule) -> None:
        """Add a rule below those that `name` has."""
        layers = self.rules.setdefault(name, [])
        slot = name + "~" * len(layers)
        if slot in self.frame.columns and slot not in self._reads:
            self._store(slot + "~", self.frame.drop_in_place(slot))
        elif slot in self._reads:
            self._forget({slot}, ())
        layers.append(rule)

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

    def need(self, name: str) -> str:
        """Derive a variable if that is still to do, and give its column's name."""
        slot = name
        if self._stack and self._stack[-1][0].rstrip("~") == name:
            slot = self._stack[-1][0] + "~"
        if slot not in self.frame.columns:
            self._store(slot, self._compute(slot))
        elif slot in self._stale:
            fresh = self._compute(slot)
            self._stale.remove(slot)
            self._store(slot, self.values(pl.when(self._given(slot)).then(slot).otherwise(fresh)))
        if self._stack:
            self._stack[-1][1].add(slot)
        return slot

    def col(self, name: str) -> pl.Expr:
        return pl.col(self.need(name))

    def has(self, name: str) -> bool:
        try:
            self.need(name)
        except Missing:
            return False
        return True

    def optional(self, name: str, dtype: pl.DataType | type[pl.DataType] = pl.String) -> pl.Expr:
        """The variable, or missing values where there is no such variable."""
        return self.col(name) if self.has(name) else pl.lit(None, dtype)

    def names(self, names: Iterable[str]) -> list[str]:
        """The columns of `names`, without repeats. A name that ends in ? is left out if it cannot be had."""
        wanted = [name.rstrip("?") for name in names if not name.endswith("?") or self.has(name[:-1])]
        return list(dict.fromkeys(map(self.need, wanted)))

    def sql(self, text: str) -> pl.Expr:
        stored_as = self.stored_as(text)
        return sql.expression(text, self.frame.schema, stored_as)

    def condition(self, text: str | None) -> pl.Expr:
        stored_as = self.stored_as(text) if text else {}
        return sql.condition(text, self.frame.schema, stored_as)

    def stored_as(self, text: str) -> dict[str, str]:
        return {name: self.need(name) for name in sql.columns(text)}

    def order(self, keys: Iterable[str]) -> list[Sort]:
        return [
            Sort(self.sql(text), descending, nulls_last)
            for text, optional, descending, nulls_last in map(sort_key, keys)
            if not optional or self.has(text)
        ]

    def values(self, value: Value) -> pl.Series:
        """An expression's value on every record."""
        if isinstance(value, pl.Series):
            return value
        return evaluate(self.frame, value)

    def give(self, values: Mapping[str, Value], records: pl.Expr | None = None) -> None:
        """Set variables outright, whatever their rules: on `records`, or else on all records for good."""
        chosen = None if records is None else self.values(records.fill_null(False))
        for name, series in {name: self.values(value) for name, value in values.items()}.items():
            if chosen is None:
                self._frozen.add(name)
            else:
                present = self.col(name) if self.has(name) else None
                series = self.values(pl.when(chosen).then(series).otherwise(present))
                self._store(_GIVEN + name, self.values(self._given(name) | pl.lit(chosen)))
            self._store(name, series)
            if name in self.rules and name not in self.used:
                self.used[name], self._reads[name] = self.rules[name][0], set()
        self._forget(set(values), values)

    def undecided(self) -> pl.Expr:
        """The records on which the variable now being derived was not given a value."""
        return ~self._given(self._stack[-1][0].rstrip("~")) if self._stack else pl.lit(True)

    def _given(self, name: str) -> pl.Expr:
        return (
            pl.col(_GIVEN + name).fill_null(False) if _GIVEN + name in self.frame.columns else pl.lit(False)
        )

    def freeze(self, names: Iterable[str]) -> None:
        """Derive variables now and never again: records added later keep what they come with."""
        self._frozen.update(self.names(names))

    def replace(self, frame: pl.DataFrame) -> None:
        """Go on with these records, which are some or all of the present ones, perhaps repeated."""
        self.frame = frame
        self._forget(set(), (), rows_changed=True)

    def restart(self, frame: pl.DataFrame) -> None:
        """Go on with new records that were made from all the present ones."""
        self.frame = frame.rename({n: n + "~" * len(self.rules[n]) for n in frame.columns if n in self.rules})
        self.used, self._reads, self._stale, self._frozen = {}, {}, set(), set()

    def in_source(self, name: str) -> str | None:
        """The column that holds the source's own `name`, under any rules for it."""
        slot = name + "~" * len(self.rules.get(name, []))
        return slot if slot in self.source_columns() else None

    def source_columns(self) -> list[str]:
        return [name for name in self.frame.columns if name not in self._reads and name[0] != "~"]

    def append(self, new: pl.DataFrame, *, changed: Collection[str], kept: Collection[str] = ()) -> None:
        """Add records. Their variables in `changed` differ from what the rules give; those in `kept` may."""
        if new.is_empty():
            return
        given = [*changed, *kept]
        derived = [name for name in given if (name in self.rules or name in self._reads) and self.has(name)]
        new = new.with_columns(pl.lit(True).alias(_GIVEN + name) for name in dict.fromkeys(derived))
        absent = set(self.frame.columns) - set(new.columns)
        for name in set(new.columns) & set(self.frame.columns):
            ours, theirs = self.frame[name], new[name]
            if ours.dtype != theirs.dtype and not (ours.dtype.is_numeric() and theirs.dtype.is_numeric()):
                if theirs.count() and ours.count():
                    raise AdamError(
                        f"{name} is {ours.dtype}, but the new records give it {theirs.dtype} values"
                    )
                if theirs.count():
                    self._store(name, ours.cast(theirs.dtype))
                else:
                    new = new.with_columns(pl.lit(None, ours.dtype).alias(name))
        self.frame = pl.concat([self.frame, new], how="diagonal_relaxed", rechunk=False)
        self._forget(set(changed), given, absent=absent, rows_changed=True)

    def _forget(
        self, stale: set[str], keep: Collection[str], absent: Collection[str] = (), rows_changed: bool = False
    ) -> None:
        """Drop derived columns that no longer hold. One with given values stays, to be derived round them."""
        derived = [slot for slot in self._reads if slot not in keep and slot not in self._frozen]
        stale |= {slot for slot in derived if slot in absent or (rows_changed and self.used[slot].across)}
        while more := {slot for slot in derived if self._reads[slot] & stale} - stale:
            stale |= more
        for slot in stale.intersection(derived, self.frame.columns):
            if _GIVEN + slot in self.frame.columns:
                self._stale.add(slot)
            else:
                self.frame.drop_in_place(slot)

    def compact(self) -> None:
        """Make each column one piece, in turn. Otherwise polars does so, in a copy, whenever one is read."""
        for name in self.frame.columns:
            self._store(name, self.frame[name].rechunk())

    def _store(self, slot: str, values: pl.Series) -> None:
        if slot in self.frame.columns:
            self.frame.replace_column(self.frame.get_column_index(slot), values.alias(slot))
        else:
            self.frame.insert_column(self.frame.width, values.alias(slot))

    def _compute(self, slot: str) -> pl.Series:
        name, path = slot.rstrip("~"), [entry for entry, _ in self._stack]
        if slot in path:
            circle = dict.fromkeys(entry.rstrip("~") for entry in path[path.index(slot) :] if entry[0] != "~")
            raise AdamError(
                f"variables depend on each other in a circle: {' -> '.join([*circle, name])}",
                remedy="Derive one of them from something else.",
            )
        layers, level = self.rules.get(name, []), len(slot) - len(name)
        rule = layers[level] if level < len(layers) else self.fallback(self, name)
        if rule is None:
            known = {entry for entry in [*self.frame.columns, *self.rules] if "~" not in entry} - {name}
            raise Missing(f"{self.name} has no variable {name}", remedy=nearest(name, known))
        reads: set[str] = set()
        self._stack.append((slot, reads))
        try:
            with placed(rule.where, name):
                try:
                    values = self.values(rule.compute())
                except Missing as reason:
                    if rule.where or level >= len(layers):
                        raise
                    if not self.has(name):
                        raise Missing(
                            f"{name} cannot be derived: {reason.message}", remedy=reason.remedy
                        ) from None
                    values = self.frame[slot + "~"]
                    rule = self.used.get(slot + "~") or Rule(rule.compute, "")
        finally:
            self._stack.pop()
        self._reads[slot] = self._reads.get(slot, set()) | reads
        self.used[slot] = rule
        # Only this rule reads the layer below, which can be derived again.
        if slot + "~" in self._reads and slot + "~" in self.frame.columns:
            self.frame.drop_in_place(slot + "~")
        return values


@contextmanager
def placed(where: str, what: str = "") -> Iterator[None]:
    """Errors inside belong to this place in the study's spec, where a missing input is a mistake too."""
    try:
        with located(where) if where else nullcontext():
            try:
                yield
            except pl.exceptions.PolarsError as error:
                raise sql.failure(what or "this", error) from error
    except Missing as error:
        if not where:
            raise
        raise AdamError(error.message, where=error.where, remedy=error.remedy) from None
