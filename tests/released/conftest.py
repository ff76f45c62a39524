import zipfile
from pathlib import Path

from tests.studies.conftest import study  # noqa: F401

PINS = Path(__file__).parent / "0.1.0"


def unpacked(name, folder):
    with zipfile.ZipFile(PINS / f"{name}.zip") as file:
        file.extractall(folder)
    return folder
