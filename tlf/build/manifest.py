"""What an output folder holds, and what each file was made from."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, StringConstraints, ValidationError

from adam.errors import AdamError
from adam.io import output
from adam.io.publish import MANIFEST
from adam.warning import TLF_BUILD, StudyWarning

KIND = TLF_BUILD
INDEX, BOOK = "index.html", "displays.pdf"
CACHE = ".cache"

# These files get deleted, so a name must not lead out of the folder.
Name = Annotated[str, StringConstraints(pattern=rf"^((results|html|\{CACHE})/)?[^/\\:.][^/\\:]*$")]


def file_names(id: str) -> dict[str, str]:
    """Where each part of a display goes."""
    return {
        "rtf": f"{id}.rtf",
        "results": f"results/{id}.csv",
        "html": f"html/{id}.js",
        "words": f"{CACHE}/{id}.txt",
        "pdf": f"{CACHE}/{id}.pdf",
    }


class Made(BaseModel):
    """One display. `spec` and the values of `datasets` and `files` are hashes."""

    number: str
    title: str
    protocol: str
    population: str
    pages: int
    spec: str
    software: dict[str, str]
    datasets: dict[str, str]
    files: dict[Name, str]
    messages: list[str] = []
    """What it prints in place of content."""
    warnings: list[StudyWarning] = []
    """Accepted or not, so that accepting one changes no output."""
    drill_down: bool = False
    """Its HTML holds subjects' records."""


class Manifest(BaseModel):
    formats: list[str] = []
    displays: dict[str, Made] = {}
    files: dict[Name, str] = {}
    """The files that cover all displays."""
    bound: str = ""
    """A hash of what the PDF was bound from."""
    warnings: list[StudyWarning] = []
    """Those about no one display."""

    @classmethod
    def read(cls, folder: Path) -> Manifest:
        try:
            return cls.model_validate(output.read_manifest(folder, KIND) or {})
        except ValidationError as error:
            raise AdamError(
                "this manifest is damaged",
                where=folder / MANIFEST,
                remedy="Delete it and build again.",
            ) from error

    def all_files(self) -> dict[str, str]:
        """Those that cover all displays come first."""
        return self.files | {
            name: value for made in self.displays.values() for name, value in made.files.items()
        }


def fault(folder: Path, name: str, expected: str) -> str | None:
    """Why a file is not the one that was written, if it is not."""
    if not (folder / name).is_file():
        return "output is missing"
    return None if output.sha256(folder / name) == expected else "output was altered"
