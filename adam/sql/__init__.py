"""SQL expressions in a spec: text, to sqlglot's tree, to polars expressions or to words."""

from typing import Annotated

from pydantic import AfterValidator

from adam.errors import AdamError
from adam.sql.blanks import LOST_BLANKS_REMEDY, NEVER_MET_REMEDY, as_criterion, lost_blanks, never_met
from adam.sql.compiler import checked, columns, condition, expression, failure
from adam.sql.measures import measures
from adam.sql.reading import (
    Comparison,
    aggregates,
    alternatives,
    comparison,
    conjuncts,
    is_constant,
    reads_other_records,
    variable,
    words,
)

__all__ = [
    "LOST_BLANKS_REMEDY",
    "NEVER_MET_REMEDY",
    "Comparison",
    "Sql",
    "aggregates",
    "alternatives",
    "as_criterion",
    "columns",
    "comparison",
    "condition",
    "conjuncts",
    "expression",
    "failure",
    "is_constant",
    "lost_blanks",
    "measures",
    "never_met",
    "reads_other_records",
    "valid_sql",
    "variable",
    "words",
]


def valid_sql(text: str) -> str:
    try:
        checked(text)
    except AdamError as error:
        raise ValueError(f"{error.message}. {error.remedy}" if error.remedy else error.message) from error
    return text


# A spec field that holds an SQL expression.
Sql = Annotated[str, AfterValidator(valid_sql)]
