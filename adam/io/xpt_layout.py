"""The headers of a SAS transport file: version 5 read and written, version 8 read."""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import BinaryIO

from adam.errors import AdamError
from adam.io.sas import Format, parse_format

CARD = 80  # A transport file is a whole number of 80-byte cards.
MEMBER_MARK = b"HEADER RECORD*******MEMB"
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

# Type, hash, width, number, name, label, format (name, width, decimals, alignment), filler,
# informat (name, width, decimals), position, and version 8's long name.
_NAMESTR = struct.Struct(">HHHH8s40s8sHHH2s8sHHI32s")
_NAMESTR_SIZE = 140


@dataclass(frozen=True)
class Variable:
    name: str
    is_text: bool
    width: int
    label: str
    format: Format


@dataclass(frozen=True)
class Header:
    name: str
    label: str
    variables: Sequence[Variable]
    records: int | None = None  # Only version 8 may state it.

    @property
    def row_width(self) -> int:
        return sum(variable.width for variable in self.variables)


def truncated(detail: str) -> AdamError:
    return AdamError(f"the file is truncated: {detail}", remedy="Copy it again, whole and in binary mode.")


def pack_header(header: Header, created: datetime) -> bytes:
    """All that precedes the records in a version 5 file."""
    stamp = f"{created.day:02}{MONTHS[created.month - 1]}{created.year % 100:02}:{created:%H:%M:%S}"
    origin = f"{'9.4':8}{'adam':8}{'':24}{stamp}"
    namestrs, position = b"", 0
    for number, variable in enumerate(header.variables, 1):
        format = variable.format
        namestrs += _NAMESTR.pack(
            *(2 if variable.is_text else 1, 0, variable.width, number),
            *(variable.name.encode().ljust(8), variable.label.encode().ljust(40)),
            *(format.name.encode().ljust(8), format.width, format.decimals, 0, b""),
            *(b" " * 8, 0, 0, position, b""),
        ).ljust(_NAMESTR_SIZE, b"\0")
        position += variable.width
    parts = [
        _mark("LIBRARY") + b"0" * 30,
        f"SAS     SAS     SASLIB  {origin}".encode(),
        stamp.encode(),
        _mark("MEMBER") + f"{160:020}{_NAMESTR_SIZE:010}".encode(),
        _mark("DSCRPTR") + b"0" * 30,
        f"SAS     {header.name:8}SASDATA {origin}".encode(),
        f"{stamp:32}{header.label}".encode(),
        _mark("NAMESTR") + f"{len(header.variables):010}{0:020}".encode(),
        namestrs,
        _mark("OBS") + b"0" * 30,
    ]
    return b"".join(part + b" " * (-len(part) % CARD) for part in parts)


def read_header(file: BinaryIO, text: Callable[[bytes], str]) -> Header:
    """Read up to the first record. `text` decodes names and labels."""
    long = _is_version_8(file.read(CARD))
    _take(file, 2 * CARD)
    size = _number(_expect(file, "MEMBV8" if long else "MEMBER")[74:78])
    if size not in (136, _NAMESTR_SIZE):  # 136 on VAX/VMS.
        raise _damaged(f"it gives {size} bytes to a variable's description")
    _expect(file, "DSCPTV8" if long else "DSCRPTR")
    name = text(_take(file, CARD)[8 : 40 if long else 16])
    label = text(_take(file, CARD)[32:72])
    count = _number(_expect(file, "NAMSTV8" if long else "NAMESTR")[52:58])
    if not count:
        raise _damaged("it describes no variables")
    variables = [_variable(_take(file, size), long, text) for _ in range(count)]
    _take(file, -file.tell() % CARD)
    if long:
        _read_long_labels(file, variables, text)
    stated = _expect(file, "OBSV8" if long else "OBS")[48:63].strip()
    return Header(name, label, variables, int(stated) or None if long and stated.isdigit() else None)


def _mark(kind: str) -> bytes:
    return f"HEADER RECORD*******{kind:8}HEADER RECORD!!!!!!!".encode()


def _damaged(detail: str) -> AdamError:
    return AdamError(f"the XPT header is damaged: {detail}", remedy="Export or copy the file again.")


def _take(file: BinaryIO, size: int) -> bytes:
    data = file.read(size)
    if len(data) < size:
        raise truncated("it ends inside its header")
    return data


def _expect(file: BinaryIO, kind: str) -> bytes:
    card = _take(file, CARD)
    if not card.startswith(_mark(kind)):
        raise _damaged(f"no {kind} record at byte {file.tell() - CARD}")
    return card


def _number(digits: bytes) -> int:
    if not digits.strip().isdigit():
        raise _damaged(f"{digits.decode('latin-1')!r} stands where a number belongs")
    return int(digits)


def _is_version_8(card: bytes) -> bool:
    if card.startswith((b"**COMPRESSED**", b"LIB CONTROL")):
        raise AdamError(
            "this is a SAS CPORT file, not an XPT transport file",
            remedy="Restore it with PROC CIMPORT; then use the SAS7BDAT, or write it with LIBNAME XPORT.",
        )
    if card.startswith((_mark("LIBRARY"), _mark("LIBV8"))):
        return card.startswith(_mark("LIBV8"))
    if _mark("LIBRARY").startswith(card):
        raise truncated("it ends inside its header")
    raise AdamError(
        "this is not an XPT transport file",
        remedy="Unpack it if it is an archive, or give it the extension of its real format.",
    )


def _variable(namestr: bytes, long: bool, text: Callable[[bytes], str]) -> Variable:
    kind, _, width, _, name, label, format, digits, decimals, *_, long_name = _NAMESTR.unpack_from(namestr)
    name = (long and text(long_name)) or text(name)
    if kind not in (1, 2) or not (2 <= width <= 8 if kind == 1 else 1 <= width <= 32_767):
        raise _damaged(f"variable {name!r} has type {kind} and width {width}")
    # Some writers leave the width in the format's name.
    named = parse_format(text(format)) or Format(text(format))
    parts = Format(named.name, digits or named.width, decimals or named.decimals)
    return Variable(name, kind == 2, width, text(label), parts)


def _read_long_labels(file: BinaryIO, variables: list[Variable], text: Callable[[bytes], str]) -> None:
    """Version 8 may add labels over 40 bytes, and format names over 8, after the variables."""
    card = _take(file, CARD)
    fields = {_mark("LABELV8"): 2, _mark("LABELV9"): 4}.get(card[:48])
    if fields is None:
        file.seek(-CARD, 1)
        return
    for _ in range(_number(card[48:])):
        number, *sizes = struct.unpack(f">{fields + 1}H", _take(file, 2 * fields + 2))
        _, label, *formats = (text(_take(file, size)) for size in sizes)
        if not 1 <= number <= len(variables):
            raise _damaged(f"a label belongs to variable {number} of {len(variables)}")
        old = variables[number - 1]
        new = (parse_format(formats[0]) if formats else None) or Format()
        format = Format(
            new.name or old.format.name, new.width or old.format.width, new.decimals or old.format.decimals
        )
        variables[number - 1] = replace(old, label=label or old.label, format=format)
    _take(file, -file.tell() % CARD)
