"""From a number in a display to the subjects and records behind it."""
