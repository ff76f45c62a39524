"""Stands in for Windows, where a file that a program has open cannot be moved, replaced or deleted."""

import errno
import os
from pathlib import Path


def hold_open(monkeypatch, path):
    def refusing(real):
        def call(*paths, **options):
            if path in map(Path, paths):
                raise PermissionError(errno.EACCES, "The file is in use", str(paths[0]))
            return real(*paths, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
