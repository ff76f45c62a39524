"""Every count, N, denominator and percentage of a table, row by row, as docs/displays.md defines them.

This is a second program: it was written from the manual without sight of `tlf/`, and imports nothing of it.
`table(datasets, display)` takes ADaM as lists of dicts, and a display's keys with a `Sql` for each condition
or formula. It gives {(PAGE, ROW, GROUP, STAT): VALUE}, as in the results file.
"""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

SUBJECT, PERIOD, RECORD = range(3)
OUTCOMES = ("DTHFL", "EOSSTT", "DCSREAS")
SLOTS = ("PARAMCD", "ADY")


class Sql(NamedTuple):
    """The text that the product gets, the same thing in Python, and the variables that it reads."""

    text: str
    of: Callable
    reads: tuple


class Row(dict):
    def __missing__(self, name):
        return None


def equals(name, value):
    return Sql("", lambda row: row[name] == value, (name,))


def copy(part):
    """The same condition, told apart from its uses under other keys."""
    return part._replace(of=lambda row: part.of(row))


def ids(rows):
    return {row["USUBJID"] for row in rows}


def shown(value, blank="Missing"):
    return blank if value is None else f"{value:g}" if isinstance(value, float) else value


@dataclass
class Cell:
    """Who is at risk, and their records. `risk` has a subject's row with no period, and one for each."""

    risk: list
    records: list

    @property
    def n(self):
        return len(ids(self.risk))


class Table:
    def __init__(self, datasets, display):
        self.display = display
        self.listed = display["values"]
        adsl = datasets["ADSL"]
        self.periods = [1, 2] if "TRT02A" in adsl[0] else []
        self.levels = dict.fromkeys([*adsl[0], "TRTA", "GROUP", "MEDIAN(AGE)"], SUBJECT)
        if self.periods:
            self.levels |= {"TRTA": PERIOD, "APERIOD": PERIOD}
        for name, formula in display["variables"].items():
            self.levels[name] = self.level(*formula.reads)

        chosen = [display["population"], *display["subjects"]]
        subjects = [row for row in map(Row, adsl) if all(part.of(row) for part in chosen)]
        risk, records = [], []
        for subject in subjects:
            subject["MEDIAN(AGE)"] = median(row["AGE"] for row in subjects)
            own = [row for row in datasets[display["dataset"]] if row["USUBJID"] == subject["USUBJID"]]
            records += [Row(subject | row) for row in own]
            risk.append(Row(subject, TRTA=None if self.periods else subject["TRT01A"]))
            for xx in self.periods:
                entered = subject[f"TRT0{xx}A"] or subject[f"AP0{xx}SDT"] or subject[f"TR0{xx}SDT"]
                if entered or any(row.get("APERIOD") == xx for row in own):
                    risk.append(Row(subject, APERIOD=float(xx), TRTA=subject[f"TRT0{xx}A"]))
        for row in risk:
            entered = [other["APERIOD"] or 0 for other in risk if other["USUBJID"] == row["USUBJID"]]
            row["last"] = (row["APERIOD"] or 0) == max(entered)
        # A part of `where` may ask for a parameter of some subjects alone.
        self.by_parameter = any(len(p.reads) > 1 and self.of_parameter(p) for p in display["where"])
        if self.by_parameter and "BNRIND" not in display.get("rows", ()):
            risk = [Row(r, of=code) for r in risk for code in {r["PARAMCD"] for r in records}]
        if "BNRIND" in display.get("rows", ()):
            self.by_parameter = True
            # A row at risk for each parameter, with the subject's baseline, or none.
            self.levels["BNRIND"] = SUBJECT
            base = {(r["USUBJID"], r["PARAMCD"]): r["BNRIND"] for r in records if r["BNRIND"]}
            codes = {r["PARAMCD"] for r in records}
            risk = [Row(r, of=code, BNRIND=base.get((r["USUBJID"], code))) for r in risk for code in codes]
            for row in records:
                row["BNRIND"] = base.get((row["USUBJID"], row["PARAMCD"]))
        for name, formula in display["variables"].items():
            for row in records + risk * (self.levels[name] < RECORD):
                row[name] = formula.of(row)
        self.population = Cell(risk, records)
        self.outside = any(not r["APERIOD"] and all(p.of(r) for p in display["where"]) for r in records)

    def level(self, *names):
        return max((self.levels.get(name, RECORD) for name in names), default=RECORD)

    def of_parameter(self, part):
        others = set(part.reads) - {"PARAMCD"}
        return "PARAMCD" in part.reads and (not others or self.level(*others) < RECORD)

    def stands(self, row, *names):
        """Time outside the periods is one more, for the undosed or if the display has records from it."""
        return self.level(*names) == SUBJECT or row["APERIOD"] or self.outside or not row["TRT01A"]

    def at_risk(self, row, part):
        return self.stands(row, *part.reads) and part.of(row)

    def narrow(self, cell, *parts):
        risk, records = cell.risk, cell.records
        for part in parts:
            if self.level(*part.reads) < RECORD:
                risk = [row for row in risk if self.at_risk(row, part)]
            elif self.by_parameter and self.of_parameter(part):
                risk = [row for row in risk if part.of(Row(row, PARAMCD=row["of"]))]
            records = [row for row in records if part.of(row)]
        inside = ids(risk)
        return Cell(risk, [row for row in records if row["USUBJID"] in inside])

    def each(self, cells, *parts):
        return {group: self.narrow(cell, *parts) for group, cell in cells.items()}

    def groups(self):
        """Each group's cell, after `where`."""
        keys, everyone = self.display["groups"], self.narrow(self.population, *self.display["where"])
        if keys is None:
            return {"Total": everyone}
        by = keys.get("records") or keys.get("by")
        values = {row[by] for row in everyone.risk} - {None}
        cells = {shown(value): self.narrow(everyone, equals(by, value)) for value in values}
        for heading, column in keys.get("columns", {}).items():
            parts = column.values() if isinstance(column, dict) else [column]
            # A condition on either period's treatment is met by one period at a time.
            if "records" in keys and {"TRT01A", "TRT02A"} == set(getattr(column, "reads", ())):
                parts = [Sql("", lambda row, of=column.of: of(Row(TRT01A=row["TRTA"])), ("TRTA",))]
            cells[heading] = self.narrow(everyone, *parts)
        if "total" in keys:
            risk = {id(row) for cell in cells.values() for row in cell.risk}
            records = {id(row) for cell in cells.values() for row in cell.records}
            all_subjects = keys["others"] == "total" or "records" in keys and "by" not in keys
            cells[keys["total"]] = Cell(
                [row for row in everyone.risk if all_subjects or id(row) in risk],
                [row for row in everyone.records if keys["others"] == "total" or id(row) in records],
            )
        return cells

    def values(self, cells, name):
        """The values that someone at risk has, or for a variable of the record, those that occur."""
        values, level = set(), self.level(name)
        for cell in cells.values():
            at_risk = {row[name] for row in cell.risk if level < RECORD and self.stands(row, name)}
            values |= {row[name] for row in cell.records} | (at_risk - {None} if level == PERIOD else at_risk)
        return values

    def allowed(self, name):
        """The listed values that no condition on that very variable rules out."""
        parts = [*self.display["subjects"], *self.display["where"]]
        parts = [part for part in parts if part.reads == (name,)]
        return {v for v in self.listed.get(name, ()) if all(part.of(Row({name: v})) for part in parts)}

    def split(self, cells, names, peers, result=None):
        """The labels and cells for each combination of `names`.

        Cells with no records take their values from `peers`, which has the other groups and subgroups.
        `result` says which records can give a row, and is None for pages.
        """
        if not names:
            yield (), cells
            return
        name, level = names[0], self.level(names[0])
        if name == "GROUP":
            for group in (group for group, cell in cells.items() if cell.n):
                yield from self.split({group: cells[group]}, names[1:], peers, result)
            return
        of_rows = result is not None
        every = of_rows and self.display.get("missing") == "nonresponder"
        values = self.values(peers if every and level == PERIOD else cells, name)
        if level == RECORD:
            own, others = (
                {row[name] for cell in some.values() for row in filter(result, cell.records)}
                for some in (cells, peers)
            )
            values = others if every or not own else own
            if of_rows and not values:
                yield from self.split(cells, names[1:], peers, result)
        for value in values | self.allowed(name):
            part = equals(name, value)
            alike = peers if level == SUBJECT else self.each(peers, part)
            for labels, inner in self.split(self.each(cells, part), names[1:], alike, result):
                yield (shown(value), *labels), inner

    def put(self, row, group, **stats):
        for stat, value in stats.items():
            self.numbers[" | ".join(self.page), " | ".join(row), group, stat] = value

    def share(self, row, group, subjects, denominator):
        percent = 100 * len(subjects) / denominator if denominator else None
        self.put(row, group, count=len(subjects), percent=percent)

    def worst(self, records, name, end="highest"):
        """Each subject's record at that end of the order. One with a value beats one without."""
        order = self.listed[name] if end == "highest" else self.listed[name][::-1]
        best = {}
        for row in sorted(records, key=lambda row: [None, *order].index(row[name])):
            best[row["USUBJID"]] = row
        return list(best.values())

    def events(self, cells):
        terms, worst = self.display["terms"], self.display.get("worst")
        rows = [((), cells)]
        for labels, outer in rows:
            for group, cell in outer.items():
                row = labels or ("Any event",)
                lines = {row: cell.records}
                if worst:
                    highest = self.worst(cell.records, worst)
                    for value in {*self.listed[worst]} | self.values(cells, worst):
                        lines[*row, shown(value)] = [r for r in highest if r[worst] == value]
                for line, records in lines.items():
                    self.share(line, group, ids(records), cell.n)
                if labels and self.level(terms[0]) < RECORD:
                    self.put(row, group, N=cell.n)
                if self.display.get("occurrences"):
                    self.put(row, group, events=len(cell.records))
            for name in terms[len(labels) :][:1]:
                for value in self.values(outer, name) | self.allowed(name):
                    rows.append(((*labels, shown(value, "Uncoded")), self.each(outer, equals(name, value))))

    def overview(self, cells):
        choosing = [p for p in self.display["where"] if self.level(*p.reads) == RECORD]
        self.takes_record = bool(choosing)
        for column in (self.display["groups"] or {}).get("columns", {}).values():
            choosing += [column["records"]] if isinstance(column, dict) else []
        reads = [name for part in choosing for name in part.reads if self.level(*part.reads) == RECORD]
        reads += [name for name in self.display["page_by"] if self.level(name) == RECORD]
        self.of_results = self.display["dataset"] == "ADLB" and set(reads) <= set(SLOTS)
        self.overview_rows(cells, self.display["rows"], (), [], [], [])

    def meeting(self, cell, parts, free=(), denominator=False):
        """The records that meet every part, and the rows of subjects who meet them with no record."""
        timed = [p for p in free if self.level(*p.reads) == PERIOD]

        def meets(part, row):
            earlier = [
                p for p in parts[: parts.index(part)] if p not in free or self.level(*p.reads) == RECORD
            ]
            needs_record = any(not p.reads or self.level(*p.reads) > SUBJECT for p in earlier)
            if part in free or needs_record or not set(part.reads) & set(OUTCOMES):
                return part.of(row)
            # A death or a withdrawal is of the last period entered.
            before = [p for p in parts[: parts.index(part)] if p in timed or p.text == "period"]
            own = [r for r in cell.risk if r["USUBJID"] == row["USUBJID"] and r["last"]]
            if any(all(self.at_risk(r, p) for p in before) for r in own):
                return part.of(row)
            later = [name for name in OUTCOMES if row[name] not in (None, "COMPLETED", "N")]
            if not part.text:
                return part.of(row) and part.reads[0] not in later
            return part.of(Row(row | dict.fromkeys(later)))

        records = [row for row in cell.records if all(meets(part, row) for part in parts)]
        outcome = any(set(part.reads) & set(OUTCOMES) for part in parts if part not in free)

        alone = []
        for row in cell.risk if denominator or outcome or not self.takes_record else ():
            subject = Row({name: value for name, value in row.items() if self.level(name) == SUBJECT})
            if all(p.reads and meets(p, subject) or p in free and self.at_risk(row, p) for p in parts):
                alone.append(row)
        return records, alone

    def who(self, cell, parts, free=(), denominator=False):
        records, alone = self.meeting(cell, parts, free, denominator)
        return ids(records + alone)

    def absent(self, cell, parts, free):
        """Those who should have a result, and have no record."""
        rest = [p for p in parts if not (p in free and set(p.reads) <= set(SLOTS))]
        kinds = [p for p in parts if p.text == "period"]
        due = self.meeting(cell, rest, [*free, *kinds], denominator=True)[1] if self.of_results else []
        return ids(due) - ids(self.meeting(cell, parts, free)[0])

    def overview_rows(self, cells, rows, labels, above, spared, kinds):
        """`above` has the conditions of the rows above. Of those, `spared` are each `where` and `among`,
        which a period can meet with no record, and `kinds` are the categories of the period."""
        for row in rows:
            here, name = (*labels, row["label"]), row.get("variable")
            narrowing = [copy(row[key]) for key in ("where", "among") if key in row]
            free = spared + narrowing
            timed = [part for part in free if self.level(*part.reads) == PERIOD]
            parts = above + narrowing + ([copy(row["count"])] if "count" in row else [])
            if "count" in row:
                among = above + narrowing if "among" in row else timed + kinds
                self.overview_line(here, cells, parts, free, among, free + kinds)
            if not name:
                self.overview_rows(cells, row.get("rows", ()), here, parts, free, kinds)
                continue
            values, absent = set(self.listed.get(name, ())), {}
            described = parts + [Sql("", lambda r: True, (name,))] * (name in OUTCOMES)
            for group, cell in cells.items():
                records, alone = self.meeting(cell, described, free)
                values |= {r[name] for r in records + alone * (self.level(name) == SUBJECT)}
                if name == "AGE":
                    self.put(here, group, n=len(ids(records + alone)))
                    self.anyone |= bool(alone)
                if self.level(name) == RECORD and (found := self.absent(cell, parts, free)):
                    absent[group] = found
                    values.add(None)
            if self.level(name) == PERIOD:
                values |= self.values(self.each(cells, *timed, *kinds), name) - {None}
            for value in values if name != "AGE" else ():
                of_period = self.level(name) == PERIOD and value is not None
                category = Sql("period" * of_period, lambda r, n=name, v=value: n in r and r[n] == v, (name,))
                inner = kinds + [category] * of_period
                line, own = (*here, shown(value)), cells
                if value is None and self.level(name) > SUBJECT:
                    own = {group: self.blank(cell, parts, free, name) for group, cell in cells.items()}
                    if not absent and not any(self.who(c, [*parts, category], free) for c in own.values()):
                        continue
                more = absent if value is None else {}
                if self.overview_line(
                    line, own, [*parts, category], free, timed + inner, timed + inner, more
                ):
                    self.overview_rows(own, row.get("rows", ()), line, [*parts, category], free, inner)

    def blank(self, cell, parts, free, name):
        """Without the records of subjects who have a value, who are not under Missing."""
        valued = ids(r for r in self.meeting(cell, parts, free)[0] if r[name] is not None)
        return Cell(cell.risk, [r for r in cell.records if r["USUBJID"] not in valued])

    def overview_line(self, row, cells, parts, free, among, free_among, absent=None):
        """Gives whether anyone counts."""
        anyone = False
        for group, cell in cells.items():
            subjects, denominator = self.who(cell, parts, free) | (absent or {}).get(group, set()), cell.n
            if among:
                denominator = len(self.who(cell, among, free_among, denominator=True))
                self.put(row, group, n=denominator)
            self.share(row, group, subjects, denominator)
            anyone |= bool(subjects)
        self.anyone |= anyone
        return anyone

    def peers(self, cells):
        return self.all_pages if self.display.get("missing") == "nonresponder" else cells

    def lines(self, cells, result=bool):
        for labels, inner in self.split(cells, self.display["rows"], self.peers(cells), result):
            for group, cell in inner.items():
                yield labels, group, cell

    def at_visit(self, cell, labels):
        """N as a denominator. Under a treatment of a crossover, it is of the periods that have the visit."""
        rows = self.display["rows"]
        if "records" not in (self.display["groups"] or {}) or "AVISIT" not in rows or "APERIOD" in rows:
            return cell.n
        periods = {
            r["APERIOD"] for r in self.population.records if r["AVISIT"] == labels[rows.index("AVISIT")]
        }
        periods -= {None}
        return len(ids(r for r in cell.risk if r["APERIOD"] in periods)) if periods else cell.n

    def categories(self, cells):
        name = self.display["value"]
        lines = list(self.lines(cells, lambda r: r[name]))
        narrowed = any(self.at_visit(cell, labels) != cell.n for labels, _, cell in lines)
        for labels, group, cell in lines:
            everyone = self.at_visit(cell, labels)
            records = self.worst([r for r in cell.records if r[name]], name, self.display.get("worst"))
            of_all = self.display["percent_of"] == "N"
            self.put(labels, group, n=len(records))
            if of_all and (narrowed or any(self.level(one) < RECORD for one in self.display["rows"])):
                self.put(labels, group, N=everyone)
            for value in self.allowed(name):
                subjects = ids(r for r in records if r[name] == value)
                self.share((*labels, value), group, subjects, everyone if of_all else len(records))

    def responders(self, cells):
        for label, criterion in self.display["criteria"].items():

            def known(row, criterion=criterion):
                decided = self.display["missing"] == "nonresponder" and criterion.of(row) is not None
                return decided or all(row[name] is not None for name in criterion.reads)

            if not any(known(row) for cell in self.peers(cells).values() for row in cell.records):
                continue
            for labels, group, cell in self.lines(cells, known):
                records, n = cell.records, self.at_visit(cell, labels)
                if self.display["missing"] == "exclude":
                    records = list(filter(known, records))
                    n = len(ids(records))
                self.put((*labels, label), group, n=n)
                self.share((*labels, label), group, ids(filter(criterion.of, records)), n)

    def shift(self, cells):
        after = self.display["post_baseline"]
        cells = {
            group: Cell(cell.risk, [r for r in cell.records if after.of(r) and r["ANRIND"]])
            for group, cell in cells.items()
        }
        baselines = set(self.listed["ANRIND"]) | self.values(cells, "BNRIND")
        for labels, inner in self.split(cells, ["GROUP", *self.display["rows"]], cells, bool):
            for group, cell in inner.items():
                records = self.worst(cell.records, "ANRIND", self.display.get("worst"))
                self.put(labels, group, n=len(records))
                for before in [*baselines, "Total"]:
                    for later in [*self.listed["ANRIND"], "Total"]:
                        moved = [r for r in records if before in (r["BNRIND"], "Total")]
                        moved = [r for r in moved if later in (r["ANRIND"], "Total")]
                        self.share((*labels, shown(before), later), group, ids(moved), len(records))

    def summary(self, cells):
        names = self.display["rows"]
        for labels, group, cell in self.lines(cells):
            self.put(labels, group, n=len(ids(r for r in cell.records if r["AVAL"] is not None)))
        if "GROUP" in names:
            for labels, inner in self.split(cells, names[: names.index("GROUP") + 1], cells, bool):
                for group, cell in inner.items():
                    outer = zip(labels, names, strict=False)
                    self.put([label for label, name in outer if self.level(name) < RECORD], group, N=cell.n)

    def has_something(self, cells):
        """Whether a page has a table, in place of the message that it has no records."""
        records = [row for cell in cells.values() for row in cell.records]
        if self.display["shell"] in ("categories", "responders", "shift"):
            records = [key for key, value in self.numbers.items() if key[3] == "n" and value]
        if records:
            return True
        if self.display["shell"] == "overview":
            return self.anyone
        listed = any(name in self.listed for name in self.display.get("terms", ()))
        return listed or self.display.get("missing") == "nonresponder" and self.numbers


def table(datasets, display):
    made, numbers = Table(datasets, display), {}
    groups, columns = made.groups(), (display["groups"] or {}).get("columns", ())
    for labels, page in made.split(groups, display["page_by"], groups):
        if "BNRIND" in display.get("rows", ()):
            page = {g: Cell([r for r in c.risk if r["of"] in labels], c.records) for g, c in page.items()}
        cells = {group: cell for group, cell in page.items() if cell.n or group in columns}
        names = [name for name in display["page_by"] if name != "GROUP"]
        own = [
            Sql("", lambda row, n=name, v=value: shown(row[n]) == v, (name,))
            for name, value in zip(names, labels, strict=True)
            if made.level(name) > SUBJECT
        ]
        made.all_pages = made.each(groups, *own)
        made.page, made.numbers, made.anyone = labels, {}, False
        getattr(made, display["shell"])(cells)
        if made.has_something(cells):
            for group, cell in cells.items():
                made.put((), group, N=cell.n)
            numbers |= made.numbers
    return numbers
