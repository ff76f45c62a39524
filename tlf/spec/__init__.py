"""The displays of a study spec."""

from tlf.keys.display import Display
from tlf.spec.load import load_displays
from tlf.spec.schema import json_schema

__all__ = ["Display", "json_schema", "load_displays"]
