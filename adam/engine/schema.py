"""A dataset's description, and the pandera schema that is made from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from adam.errors import AdamError, Problems

DTYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "integer": pl.Float64(),
    "float": pl.Float64(),
    "date": pl.Date(),
    "datetime": pl.Datetime("us"),
    "time": pl.Time(),
}


@dataclass(frozen=True)
class VariableInfo:
    """All that is said of a written variable: for its schema, its XPT header, Define-XML and tracing."""

    name: str
    label: str
    type: str
    format: str = ""
    length: int | None = None
    required: bool = False
    codelist: str = ""
    terms: dict[str, str] | None = None
    """Each allowed value, with its meaning if the spec gives one."""
    origin: str = "Derived"
    source: str = ""
    """DATASET.VARIABLE of a predecessor."""
    method: str = ""
    plan: str = ""
    where: str = ""
    """Its place in the study's spec, relative to the spec folder."""
    units: list[str] = field(default_factory=list)
    """Those of its values, where SDTM gives them."""


def validate(frame: pl.DataFrame, variables: Sequence[VariableInfo], keys: Sequence[str]) -> None:
    """Check types, required values, codelists and keys, and report all that fail."""
    import pandera.polars as pa

    def column(variable: VariableInfo) -> pa.Column:
        checks = []
        if variable.terms is not None:
            checks.append(pa.Check.isin(_allowed(variable), name="codelist"))
        if variable.type == "integer":
            checks.append(
                pa.Check(lambda data: data.lazyframe.select(pl.col(data.key) % 1 == 0), name="integer")
            )
        return pa.Column(DTYPES[variable.type], checks, nullable=not variable.required)

    # Equal keys need equal hashes, which are far cheaper to count.
    distinct = not keys or (
        set(keys) <= set(frame.columns) and frame.select(keys).hash_rows().n_unique() == frame.height
    )
    schema = pa.DataFrameSchema(
        {v.name: column(v) for v in variables},
        unique=None if distinct else list(keys),
        strict=True,
        ordered=True,
    )
    try:
        # Checks on data are explicit here, whatever the environment's pandera settings say.
        depth = pa.config.ValidationDepth.SCHEMA_AND_DATA
        with (
            pa.config.config_context(validation_enabled=True, validation_depth=depth),
            pl.Config(engine_affinity="in-memory"),  # Its many small queries start sooner there.
        ):
            schema.validate(frame, lazy=True)
    except pa.errors.SchemaErrors as failure:
        problems, by_name = Problems(), {variable.name: variable for variable in variables}
        for error in failure.schema_errors:
            variable = by_name.get(getattr(error.schema, "name", None) or "")
            problems.add(
                _explain(
                    frame,
                    variable,
                    error.reason_code.name,
                    getattr(error.check, "name", ""),
                    keys,
                    str(error),
                )
            )
        problems.raise_any()


def _allowed(variable: VariableInfo) -> list[str] | list[float]:
    terms = list(variable.terms or ())
    if variable.type == "text":
        return terms
    try:
        return [float(term) for term in terms]
    except ValueError:
        raise AdamError(
            f"{variable.name} is not text, but its codelist is", where=variable.where or None
        ) from None


def _explain(
    frame: pl.DataFrame,
    variable: VariableInfo | None,
    reason: str,
    check: str,
    keys: Sequence[str],
    detail: str,
) -> AdamError:
    if reason == "DUPLICATES":
        return AdamError(
            f"the keys {', '.join(keys)} are not unique",
            records=frame.filter(frame.select(keys).is_duplicated()).select(keys),
            remedy="Add a variable to `keys`, or remove the repeated records.",
        )
    if variable is None:
        return AdamError(detail)
    value = pl.col(variable.name)
    if reason == "SERIES_CONTAINS_NULLS":
        bad, fault, remedy = (
            value.is_null(),
            "is required, but missing",
            "Derive it there, or set required: false.",
        )
    elif check == "codelist":
        bad, fault = ~value.is_in(_allowed(variable)), "is not in its codelist"
        remedy = f"Correct the values, or add them to the codelist: {', '.join(variable.terms or ())}."
    elif check == "integer":
        bad, fault, remedy = value % 1 != 0, "is not a whole number", "Round it, or set type: float."
    else:
        return AdamError(detail, where=variable.where or None)
    records = frame.filter(bad).select(*dict.fromkeys([*keys, variable.name]))
    message = f"{variable.name} {fault} on {records.height} record{'s' * (records.height > 1)}"
    return AdamError(message, where=variable.where or None, records=records, remedy=remedy)
