"""IBM hexadecimal floating point, as XPT stores numbers.

A number is a sign bit, a 7-bit power of 16 (plus 64) and a 56-bit fraction. A double's 53 bits fit
in the fraction at any of its four alignments, so every double in range converts exactly.
"""

from __future__ import annotations

import numpy as np

SMALLEST = 16.0**-65
LIMIT = 16.0**63  # The first magnitude that is too large.

_FRACTION = (1 << 56) - 1
_MISSING_MARKS = list(b"._ABCDEFGHIJKLMNOPQRSTUVWXYZ")


def _encoding_tables() -> tuple[np.ndarray, np.ndarray]:
    """For each sign and exponent of a double: the IBM first byte, and the factor that aligns the fraction."""
    top = np.arange(4096)
    power = (top & 0x7FF) - 1023
    first = ((top >> 11 << 7) | ((power >> 2) + 65) & 0x7F).astype(np.uint64)
    factor = (1 << (power & 3)).astype(np.uint64)
    zero, missing = power == -1023, power == 1024
    first[zero], first[missing] = 0, ord(".")
    factor[zero | missing] = 0
    return first << np.uint64(56), factor


_FIRST_BYTE, _FACTOR = _encoding_tables()
_SCALE = np.where(np.arange(256) < 128, 1.0, -1.0) * np.ldexp(1.0, 4 * (np.arange(256) % 128 - 64) - 56)
_IF_NO_FRACTION = np.where(np.isin(np.arange(256), _MISSING_MARKS), np.nan, 0.0)


def encode(numbers: np.ndarray) -> np.ndarray:
    """Doubles (zero, NaN, or from SMALLEST up to LIMIT in size) as big-endian 8-byte words."""
    bits = numbers.view(np.uint64)
    top = (bits >> 52).view(np.int64)
    words = bits & ((1 << 52) - 1)
    words |= 1 << 52
    words *= _FACTOR[top]
    words |= _FIRST_BYTE[top]
    return words.astype(">u8")


def decode(cells: np.ndarray) -> np.ndarray:
    """Rows of 2 to 8 bytes as doubles, with NaN for every kind of missing value."""
    if cells.shape[1] < 8:
        cells = np.pad(cells, ((0, 0), (0, 8 - cells.shape[1])))
    words = cells.view(">u8")[:, 0].astype(np.uint64)
    first = (words >> 56).view(np.int64)
    fraction = (words & _FRACTION).view(np.int64)
    return np.where(fraction == 0, _IF_NO_FRACTION[first], fraction * _SCALE[first])
