"""PNG with a palette of the plot's own colours.

A plot is mostly flat colour, so this is several times quicker to make than a full-colour PNG, and smaller.
"""

from __future__ import annotations

import struct
import zlib

import numpy as np

SIGNATURE = b"\x89PNG\r\n\x1a\n"
EXACT = 64
"""The commonest colours are kept exactly; the rest, which smooth edges, take the nearest in the palette."""


def encode(rgba: np.ndarray, dpi: int) -> bytes:
    height, width, _ = rgba.shape
    pixels = rgba.view(np.uint32).ravel()
    starts = np.concatenate([[0], np.flatnonzero(pixels[1:] != pixels[:-1]) + 1])
    lengths = np.diff(starts, append=pixels.size)
    colours = np.unique(pixels[starts])
    runs = np.searchsorted(colours, pixels[starts])
    rgb = colours.view(np.uint8).reshape(-1, 4)[:, :3]
    chosen, nearest = _palette(rgb, np.bincount(runs, lengths))
    # Each line starts with a byte that names its filter, here none.
    lines = np.zeros((height, width + 1), np.uint8)
    lines[:, 1:] = np.repeat(nearest[runs], lengths).reshape(height, width)
    per_metre = round(dpi / 0.0254)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),
        b"PLTE": rgb[chosen].tobytes(),
        b"pHYs": struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT": zlib.compress(lines.data, 3),
        b"IEND": b"",
    }
    return SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items()
    )


def _palette(rgb: np.ndarray, counts: np.ndarray) -> tuple[list[int], np.ndarray]:
    """The colours chosen, and the entry for every colour.

    After the commonest comes always the one worst served so far, so that a single marker keeps its colour.
    """
    red, green, blue = rgb.T.astype(np.int32, order="C")
    commonest = np.argsort(-counts, kind="stable")
    error = np.full(len(rgb), np.iinfo(np.int32).max, np.int32)
    nearest = np.zeros(len(rgb), np.uint8)
    chosen: list[int] = []
    for entry in range(min(256, len(rgb))):
        pick = int(commonest[entry] if entry < EXACT else error.argmax())
        distance = (red - red[pick]) ** 2 + (green - green[pick]) ** 2 + (blue - blue[pick]) ** 2
        nearest[distance < error] = entry
        np.minimum(error, distance, out=error)
        chosen.append(pick)
    return chosen, nearest


def chunks(png: bytes) -> dict[bytes, bytes]:
    """The chunks of a file that `encode` made, by name."""
    found = {}
    at = len(SIGNATURE)
    while at < len(png):
        size, name = struct.unpack_from(">I4s", png, at)
        found[name] = png[at + 8 : at + 8 + size]
        at += size + 12
    return found
