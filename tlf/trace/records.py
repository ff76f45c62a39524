"""The ADaM records that a set's numbers stand for."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort

IDENTIFYING = r"USUBJID|[A-Z]{1,2}SEQ|PARAMCD|BASETYPE|AVISIT|ATPT|ADT|ASTDT|DTYPE"
AS_STORED = "_ADAM"


@dataclass(frozen=True)
class Records:
    cohort: Cohort

    @cached_property
    def stored(self) -> dict[str, pl.DataFrame]:
        """ADSL and the display's dataset, with `_record`."""
        names = dict.fromkeys(["ADSL", self.cohort.display.options.dataset.upper()])
        return {name: self.cohort.data.numbered(name) for name in names}

    @cached_property
    def named(self) -> list[str]:
        """The words in the display's keys that may be variables, and the inputs of those that it computes."""
        display = self.cohort.display
        keys = display.options.model_dump_json(exclude={"title", "title_suffix", "variables", "groups"})
        words = re.findall(r"\b[A-Za-z_]\w*", " ".join([display.groups.model_dump_json(), keys]))
        for name, variable in reversed(display.variables.items()):
            words += sql.columns(variable.sql) if variable.sql and name in words else []
        return list(dict.fromkeys(words))

    @cached_property
    def seen(self) -> dict[str, pl.DataFrame]:
        """The datasets with what the display takes from ADSL or computes. What it replaces ends in _ADAM."""
        cohort, found = self.cohort, {}
        computed = {name for name, variable in cohort.display.variables.items() if variable.sql}
        for name, stored in self.stored.items():
            own = name == cohort.display.options.dataset.upper()
            known = cohort.levels.candidates if own else cohort.at_risk.unique("_record")
            added = [
                one
                for one in self.named
                if one in known.schema and (own or one in cohort.origins.subject) and one != "GROUP"
                if one in computed or one not in stored.schema
            ]
            stored = stored.rename({one: one + AS_STORED for one in added if one in stored.schema})
            found[name] = stored.join(
                known.select("_record", *added), on="_record", how="left", maintain_order="left"
            )
        return found

    def of(self, numbers: pl.Series, *, brief: bool = False) -> dict[str, pl.DataFrame]:
        """By dataset. `brief` keeps the variables that tell records apart or that the display names."""
        found = {}
        wanted = numbers.cast(pl.UInt32).unique().implode()
        for name, frame in self.seen.items():
            if brief:
                telling = [one for one in frame.columns if re.fullmatch(IDENTIFYING, one)]
                frame = frame.select(
                    *dict.fromkeys(
                        ["_record", "USUBJID", *telling, *(one for one in self.named if one in frame.schema)]
                    )
                )
            if (own := frame.filter(pl.col("_record").is_in(wanted))).height:
                found[name] = own
        return found

    def subjects(self, numbers: pl.Series) -> list[str]:
        return self._subjects.gather(numbers.cast(pl.UInt32)).unique().sort().to_list()

    @cached_property
    def _subjects(self) -> pl.Series:
        return pl.concat(frame["USUBJID"].cast(pl.String) for frame in self.stored.values())

    def report(self, numbers: pl.Series) -> pl.DataFrame:
        """Whole records as one frame. It has the dataset's variables even if there are none."""
        found = self.of(numbers) or dict([(name, frame.clear()) for name, frame in self.seen.items()][-1:])
        frames = [
            frame.select(pl.lit(name).alias("_DATASET"), pl.exclude("_record"))
            for name, frame in reversed(found.items())
        ]
        return pl.concat(frames, how="diagonal_relaxed").select(
            "USUBJID", pl.exclude("USUBJID", "_DATASET"), "_DATASET"
        )
