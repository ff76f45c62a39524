"""The PDF's fonts: DejaVu Sans Mono, which comes with matplotlib, and others for what it lacks."""

from __future__ import annotations

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from adam.errors import AdamError

REGULAR, BOLD = "DejaVuSansMono", "DejaVuSansMono-Bold"
OTHERS = ("DejaVuSans", "STIXGeneral")
# PDF readers supply these themselves. Each holds the characters of the encoding beside it.
EAST_ASIAN = {"HeiseiKakuGo-W5": "shift_jis", "STSong-Light": "gbk", "HYGothic-Medium": "euc_kr"}


@cache
def load(name: str) -> TTFont:
    # Found without importing matplotlib, which is slow.
    package = find_spec("matplotlib")
    assert package and package.origin
    font = TTFont(name, str(Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"))
    pdfmetrics.registerFont(font)
    return font


@cache
def font_for(character: str, preferred: str) -> str:
    for name in (preferred, *OTHERS):
        if ord(character) in load(name).face.charToGlyph:
            return name
    for name, encoding in EAST_ASIAN.items():
        if character.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    raise AdamError(
        f"no font of the PDF has the character U+{ord(character):04X}",
        remedy="Replace it in the data or the spec, or build without a PDF (--format rtf,html --force).",
    )
