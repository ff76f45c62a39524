"""The shells for tables and listings."""

from tlf.shells.base import Shell
from tlf.shells.tables.categories import Categories
from tlf.shells.tables.events import Events
from tlf.shells.tables.listing import Listing
from tlf.shells.tables.overview import Overview
from tlf.shells.tables.responders import Responders
from tlf.shells.tables.shift import Shift, WorstCase
from tlf.shells.tables.summary import Summary

SHELLS: dict[str, type[Shell]] = {
    "overview": Overview,
    "events": Events,
    "summary": Summary,
    "categories": Categories,
    "responders": Responders,
    "shift": Shift,
    "worst_case": WorstCase,
    "listing": Listing,
}
