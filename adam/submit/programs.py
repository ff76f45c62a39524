"""The spec and its code as the ASCII text files of `programs/`, and the names that eCTD allows."""

from __future__ import annotations

import os
import re
from pathlib import Path

from adam.io.reads import read_bytes
from adam.io.text import decode
from adam.spec.load import StudySpec, code_files
from adam.spec.variants import display_files
from adam.submit.source import Source

MAX_NAME = 64


def ectd_name(text: str, most: int = MAX_NAME) -> str:
    """Lower-case letters, digits and hyphens."""
    return re.sub("[^a-z0-9]+", "-", text.lower())[:most].strip("-")


def program_names(spec: StudySpec, source: Source) -> dict[Path, str]:
    """Each file of the spec, with its name in programs/: datasets/adsl.yaml is datasets-adsl-yaml.txt."""
    read = sorted({path for entry in source.entries.values() for path in entry["basis"]["spec_files"]})
    paths = [
        spec.document.path,
        *(file.document.path for file in spec.datasets.values()),
        *display_files(spec.folder),
        *code_files(spec.folder),
        *(spec.folder / path for path in read),
    ]
    names: dict[Path, str] = {}
    for path in dict.fromkeys(paths):
        stem = ectd_name(spec_path(spec, path), MAX_NAME - len("-99.txt"))
        choices = (f"{stem}-{n}.txt" if n > 1 else f"{stem}.txt" for n in range(1, len(paths) + 1))
        names[path] = next(name for name in choices if name not in names.values())
    return names


def spec_path(spec: StudySpec, path: Path) -> str:
    """A file's place in the spec. Where one outside it lies differs by machine, so only its name is given."""
    relative = Path(os.path.relpath(path, spec.folder))
    return f"outside/{path.name}" if relative.parts[0] == ".." else relative.as_posix()


def write_programs(names: dict[Path, str], folder: Path) -> list[str]:
    """Gives the files that needed escapes. The spec's mapping would change what they mean."""
    folder.mkdir(parents=True)
    escaped = []
    for path, name in names.items():
        text = decode(read_bytes(path), where=path)[0].replace("\r\n", "\n")
        if not text.isascii():
            escaped.append(name)
        (folder / name).write_bytes(text.encode("ascii", "backslashreplace"))
    return escaped
