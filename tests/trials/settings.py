"""Display settings drawn by seed. Each condition is written twice, in SQL and in Python."""

from tests.trials.plain_counts import Sql


def sql(text, of, reads=""):
    return Sql(text, of, tuple(reads.split()))


def one_of(name, *values):
    listed = ", ".join(map(repr, values))
    text = f"{name} IN ({listed})" if values[1:] else f"{name} = {listed}"
    return sql(text, lambda r: r[name] in values, name)


def other_than(name, value):
    return sql(f"{name} <> {value!r}", lambda r: r[name] not in (None, value), name)


def above(name, limit):
    return sql(f"{name} > {limit}", lambda r: None if r[name] is None else r[name] > limit, name)


def either(a, b):
    def of(row):
        return a.of(row) or b.of(row) or (None if None in (a.of(row), b.of(row)) else False)

    return Sql(f"({a.text} OR {b.text})", of, tuple({*a.reads, *b.reads}))


def case(condition, then, otherwise):
    text = f"CASE WHEN {condition.text} THEN '{then}' ELSE '{otherwise}' END"
    return Sql(text, lambda r: then if condition.of(r) else otherwise, condition.reads)


TRUE = sql("TRUE", lambda r: True)
IN_A_PERIOD = sql("APERIOD IS NOT NULL", lambda r: r["APERIOD"] is not None, "APERIOD")
POPULATIONS = {"Safety": one_of("SAFFL", "Y"), "Screened": TRUE}
VALUES = {
    "ADSL": {},
    "ADAE": {"AESEV": ["MILD", "MODERATE", "SEVERE"]},
    "ADLB": {"ANRIND": ["LOW", "NORMAL", "HIGH"]},
}
RACES = ["WHITE", "ASIAN", "BLACK OR AFRICAN AMERICAN", "OTHER"]
OF_ADSL = [one_of("SEX", "F"), above("AGE", 40), other_than("RACE", "ASIAN"), one_of("EOSSTT", "COMPLETED")]
OF_RECORD = {
    "ADSL": [],
    "ADAE": [one_of("TRTEMFL", "Y"), one_of("AESER", "Y"), other_than("AESEV", "MILD"), above("ASTDY", 5)],
    "ADLB": [one_of("PARAMCD", "ALT"), above("ADY", 1), above("AVAL", 4), above("CHG", 0)],
}
# A subject then has at most one record for each parameter and visit.
ONE_A_VISIT = [one_of("ANL01FL", "Y"), one_of("AVISITN", 1, 11, 12, 21, 99)]
CRITERIA = {
    "Rise": above("CHG", 0),
    "High or rise": either(above("R2ANRHI", 0.9), above("CHG", 0)),
    "Older and high": sql(
        "AGE > 40 AND R2ANRHI > 0.8", lambda r: r["AGE"] > 40 and above("R2ANRHI", 0.8).of(r), "AGE R2ANRHI"
    ),
}


class Draw:
    """One display for a trial, whose treatments are `arms`."""

    def __init__(self, rng, shell, arms, crossover):
        self.rng, self.arms, self.crossover = rng, arms, crossover
        self.dataset = "ADAE" if shell == "events" else "ADLB"
        if shell == "overview":
            self.dataset = rng.choice(["ADSL", "ADAE", "ADAE", "ADLB"])
        older = sql("AGE > MEDIAN(AGE)", lambda r: r["AGE"] > r["MEDIAN(AGE)"], "AGE")
        variables = {"HALF": case(older, "Older", "Younger")}
        self.conditions = [*OF_ADSL, one_of("HALF", "Older"), one_of("DTHFL", "Y")]
        self.names = ["SEX", "RACE", "HALF", "DCSREAS"]
        if self.dataset != "ADSL":
            first = one_of("APERIOD", 1) if crossover else one_of("TRTA", arms[0])
            variables["STAGE"] = case(first, "First", "Other")
            variables["KIND"] = case(either(OF_ADSL[0], OF_RECORD[self.dataset][2]), "This", "That")
            timed = [first, other_than("TRTA", arms[0]), one_of("STAGE", "Other")]
            timed += [one_of("APERIOD", 2)] * 2 * crossover
            self.conditions += timed + OF_RECORD[self.dataset] * 2
            self.names += ["TRTA", "STAGE", "KIND"] + ["APERIOD"] * crossover
        rng.shuffle(self.names)
        self.keys = {
            "shell": shell,
            "dataset": self.dataset,
            "population": rng.choice([POPULATIONS["Safety"]] * 3 + [POPULATIONS["Screened"]]),
            "subjects": [rng.choice(OF_ADSL)] if self.chance(0.25) else [],
            "where": [self.condition() for _ in range(rng.choice([0, 1, 1, 2]))],
            "groups": self.groups(),
            "page_by": self.some_names(0.35),
            "variables": variables,
            "values": VALUES[self.dataset] | ({"RACE": RACES} if self.chance(0.3) else {}),
        }
        if self.dataset == "ADLB" and shell != "overview":
            self.keys["page_by"].insert(rng.randint(0, len(self.keys["page_by"])), "PARAMCD")
        self.keys |= getattr(self, shell)()
        # A record outside every period would have no row, which is an error.
        if crossover and self.keys.get("rows", [])[:1] in (["TRTA"], ["APERIOD"]):
            self.keys["where"].append(IN_A_PERIOD)

    def chance(self, p):
        return self.rng.random() < p

    def condition(self):
        first, second = self.rng.sample(self.conditions, 2)
        return either(first, second) if self.chance(0.3) else first

    def some_names(self, p):
        return [self.names.pop()] if self.chance(p) else []

    def groups(self):
        rng, arm = self.rng, self.rng.choice(self.arms)
        if self.chance(0.1):
            return None
        keys = {"by": rng.choice(["TRT01A", "TRT01A", "ARM"])}
        columns = {"Women": OF_ADSL[0], "Nobody": above("AGE", 200), "Rest": other_than("TRT01A", arm)}
        if self.crossover and self.dataset != "ADSL" and self.chance(0.7):
            keys = {"records": "TRTA"} | ({"by": ["TRT01A", "TRT02A"]} if self.chance(0.7) else {})
            columns["Rest"] = either(one_of("TRT01A", arm), one_of("TRT02A", arm))
            columns["Later"] = {"subjects": OF_ADSL[1], "records": one_of("APERIOD", 2)}
        elif self.dataset != "ADSL":
            columns["Some"] = {"subjects": OF_ADSL[1], "records": rng.choice(OF_RECORD[self.dataset])}
        if self.chance(0.5):
            keys["columns"] = dict(rng.sample(list(columns.items()), rng.randint(1, 2)))
        if self.chance(0.5):
            return keys | {"total": "All", "others": rng.choice(["omit", "total"])}
        return keys | {"others": "omit"}

    def events(self):
        terms = self.some_names(0.4) + self.rng.choice([["AEBODSYS", "AEDECOD"], ["AEDECOD"]])
        return {"terms": terms} | self.rng.choice([{}, {"worst": "AESEV"}, {"occurrences": True}])

    def overview(self):
        names = [name for name in self.names if name != "APERIOD"] + ["AESEV"] * 2 * (self.dataset == "ADAE")
        return {"rows": self.overview_rows(names, 2), "statistics": ["n"]}

    def overview_rows(self, names, depth):
        rng, rows = self.rng, []
        for number in range(rng.randint(1, depth + 1)):
            row = {"label": f"Row {number}"}
            if self.chance(0.25):
                row["where"] = self.condition()
            if self.chance(0.65):
                row["count"] = TRUE if self.chance(0.2) else self.condition()
                if self.chance(0.35):
                    row["among"] = self.condition()
            if "count" not in row or self.chance(0.25):
                row["variable"] = rng.choice(names + ["AGE"] * ("count" not in row))
            if depth and row.get("variable") != "AGE" and self.chance(0.35):
                name = row.get("variable")
                row["rows"] = self.overview_rows([n for n in names if n != name], depth - 1)
            rows.append(row)
        return rows

    def by_visit(self):
        self.keys["where"] += ONE_A_VISIT
        by_baseline = not self.crossover and self.keys["shell"] != "shift" and self.chance(0.3)
        rows = ["BNRIND"] if by_baseline else self.some_names(0.6)
        rows.insert(self.rng.choice([0, 1, 1]), "AVISIT")
        return {"rows": rows}

    def by_visit_or_worst(self):
        if self.chance(0.5):
            return self.by_visit()
        return {"rows": self.some_names(0.6), "worst": self.rng.choice(["highest", "lowest"])}

    def categories(self):
        return {"value": "ANRIND", "percent_of": self.rng.choice("nN")} | self.by_visit_or_worst()

    def responders(self):
        criteria = dict(self.rng.sample(list(CRITERIA.items()), 2))
        return {
            "criteria": criteria,
            "missing": self.rng.choice(["exclude", "nonresponder"]),
        } | self.by_visit()

    def shift(self):
        return {"post_baseline": above("ADY", 1)} | self.by_visit_or_worst()

    def summary(self):
        rows = self.by_visit()["rows"]
        if self.keys["groups"] and self.chance(0.7):
            names = rows if self.chance(0.8) else self.keys["page_by"]
            names.insert(self.rng.randint(0, len(names)), "GROUP")
        return {"rows": rows, "statistics": ["n"]}


def as_written(display):
    """The display's keys as a spec has them."""
    keys = dict(display)
    keys["population"] = next(name for name, rule in POPULATIONS.items() if rule is display["population"])
    keys["variables"] = keys["variables"] | {name: {"values": v} for name, v in keys.pop("values").items()}
    for key in ("subjects", "where"):
        if parts := keys.pop(key):
            keys[key] = " AND ".join(part.text for part in parts)
    return _texts(keys)


def _texts(value):
    if isinstance(value, Sql):
        return value.text
    if isinstance(value, dict):
        return {key: _texts(item) for key, item in value.items()}
    return [_texts(item) for item in value] if isinstance(value, list) else value
