"""The keys of a display, under the name by which a shell of version 0.1 imports them."""

from tlf.keys.options import *  # noqa: F403
