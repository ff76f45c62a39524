"""The visits and time points of study 213224."""

from data.synthetic.trial import Point, numbered

V1, V2 = "CHALLENGE VISIT 1", "CHALLENGE VISIT 2"
VISITS = numbered(("SCREENING", -14, 5), (V1, 1, 0), (V2, 15, 0), ("FOLLOW-UP", 22, 1))
ARMS = {"SKIN": "Skin Challenges"}
PRE, POST = Point("PRE-CHALLENGE", 1, -45), Point("POST-CHALLENGE", 2, 330)
