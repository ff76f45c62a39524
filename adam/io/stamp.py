"""The time that a written file carries. It is never the clock's, so equal inputs give equal bytes."""

from __future__ import annotations

import os
from datetime import datetime, timedelta

from adam.errors import AdamError

_EPOCH = datetime(1970, 1, 1)


def creation_time(created: datetime | None = None) -> datetime:
    """SOURCE_DATE_EPOCH if it is set, else `created`, else the first moment of 1970."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not seconds:
        return created or _EPOCH
    try:
        return _EPOCH + timedelta(seconds=int(seconds))
    except (ValueError, OverflowError):
        raise AdamError(
            f"SOURCE_DATE_EPOCH is {seconds!r}", remedy="Set it to whole seconds since 1970, or unset it."
        ) from None
