"""Bytes to text, for files as Windows, spreadsheets and SAS save them."""

from __future__ import annotations

import codecs

from adam.errors import AdamError

FALLBACK = "cp1252"
FALLBACK_NOTE = "is not UTF-8, so it was read as Windows-1252. Name its encoding if that is wrong."

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAS_NAMES = {"wlatin1": "cp1252", "wlatin2": "cp1250", "wcyrillic": "cp1251", "ms-932": "cp932"}


def codec(encoding: str) -> str:
    """Python's name for an encoding, given that name or the one that SAS uses."""
    try:
        name = codecs.lookup(_SAS_NAMES.get(encoding.lower(), encoding)).name
        "".encode(name)  # Refuses codecs that are not for text, such as zip.
    except (LookupError, ValueError):
        raise AdamError(
            f"unknown encoding {encoding!r}", remedy="Use a name such as utf-8, windows-1252 or shift_jis."
        ) from None
    return name


def decode(data: bytes, *, where: object, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """A file's text, and a note if its encoding had to be assumed.

    A byte-order mark decides; then `encoding`; then UTF-16 if the zero bytes show it; then UTF-8 if
    the bytes are valid in it; else Windows-1252.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or (codec(encoding) if encoding else _unmarked_utf16(data))
    if known:
        return _strictly(data, known, where), ()
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        # Windows-1252 would garble a file that is UTF-8 in part, so that one is refused at its stray byte.
        partly_utf8 = not data.decode("utf-8", "ignore").isascii()
    return _strictly(data, "utf-8" if partly_utf8 else FALLBACK, where), (f"{where} {FALLBACK_NOTE}",)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 <= len(head) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _strictly(data: bytes, encoding: str, where: object) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise AdamError(
            f"byte 0x{data[error.start]:02X} is not valid {encoding} text",
            where=f"{where}:{line}",
            remedy="Save the file as UTF-8, or name its encoding.",
        ) from None


class ValueDecoder:
    """Decodes the separate values of a binary file, and remembers whether it had to assume an encoding.

    Each value is judged alone, as files pooled from several sites do mix encodings.
    """

    def __init__(self, encoding: str | None) -> None:
        self.encoding = codec(encoding) if encoding else None
        self.assumed: str | None = None

    def __call__(self, value: bytes, what: str = "the header") -> str:
        value = value.rstrip(b" \0")
        for encoding in [self.encoding] if self.encoding else ["utf-8", FALLBACK]:
            try:
                text = value.decode(encoding)
            except UnicodeError:
                continue
            if encoding != (self.encoding or "utf-8"):
                self.assumed = self.assumed or what
            return text
        raise AdamError(
            f"{what} holds {value[:60]!r}, which is not {self.encoding or 'UTF-8 or Windows-1252'} text",
            remedy="Name the file's encoding.",
        )

    @property
    def notes(self) -> tuple[str, ...]:
        return (f"text in {self.assumed} {FALLBACK_NOTE}",) if self.assumed else ()
