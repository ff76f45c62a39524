"""`study.yaml`: what holds for the whole study."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from adam.errors import AdamError
from adam.spec.document import Document, Many, Model
from adam.spec.variables import Terms, Variables

SPEC_VERSION = "1"


def _reason(text: Any) -> Any:
    if text is None or (isinstance(text, str) and not text.strip()):
        raise ValueError("a reason is required; say why the result is right as it is")
    return text


class SdtmSettings(Model):
    path: str | None = None
    """The SDTM folder, relative to the spec folder. `--sdtm` overrides it."""
    encoding: str | None = None
    """The text encoding of the SDTM files, where UTF-8 and then Windows-1252 would be wrong."""
    format: Literal["xpt", "sas7bdat", "json", "ndjson", "parquet", "csv", "xlsx"] | None = None
    """The format to read, where the folder has a domain in several."""


class Study(Model):
    spec_version: int
    study: str
    """The protocol number, as displays and the submission show it."""
    title: str = ""
    sdtm: SdtmSettings = SdtmSettings()
    created: date | None = None
    """The date in XPT headers. SOURCE_DATE_EPOCH overrides it."""
    day_one: str = "TRTSDT"
    """The ADSL date that study days count from."""
    core: Many[str] = []
    """ADSL variables that every dataset carries, unless it has its own `keep`."""
    codelists: dict[str, Terms] = {}
    variables: Variables = {}
    """Variables that any dataset but ADSL may use."""
    accept_warnings: dict[str, Annotated[str, BeforeValidator(_reason)]] = {}
    """Warnings that have been looked into, by id or by kind, each with the reason why it may stand."""
    reporting: dict[str, Any] = {}
    """Settings for `tlf build`."""
    submission: dict[str, Any] = {}
    """Settings for `adam export`."""


def read_study(folder: Path) -> tuple[Study, Document]:
    """The study's settings, and the document that they came from."""
    path = folder / "study.yaml"
    if not path.is_file():
        raise AdamError(
            "there is no study.yaml here",
            where=folder,
            remedy="Name a spec folder, or make one with adam init.",
        )
    document = Document.read(path)
    version = document.data.get("spec_version") if isinstance(document.data, dict) else None
    if version != SPEC_VERSION:
        raise AdamError(
            f"spec_version is {version or 'not given'}, and this release reads version {SPEC_VERSION}",
            where=document.where("spec_version"),
            remedy="Start the file with `spec_version: 1`. A later version needs a later release.",
        )
    return document.validate(Study, document.data), document
