"""The released names, signatures, flags and spec keys are all still there."""

import copy
import json
import zipfile

import pytest

from tests.released import surface
from tests.released.conftest import PINS


def pinned(name):
    return json.loads((PINS / f"{name}.json").read_bytes())


def pinned_schema(kind):
    with zipfile.ZipFile(PINS / "schemas.zip") as file:
        return json.loads(file.read(f"{kind}.json"))


def test_names_and_signatures():
    now = surface.names()
    faults = {
        name: surface.broken_calls(old, now[name]) if name in now else ["it is gone"]
        for name, old in pinned("names").items()
    }
    assert {name: found for name, found in faults.items() if found} == {}


def test_commands_and_flags():
    now = surface.commands()
    for command, flags in pinned("commands").items():
        for flag, old in flags.items():
            new = now[command][flag]
            assert new["switch"] == old["switch"], (command, flag)
            assert new["required"] <= old["required"] and new["repeats"] >= old["repeats"], (command, flag)
            if new["choices"]:
                assert old["choices"] and set(old["choices"]) <= set(new["choices"]), (command, flag)
        assert [flag for flag, new in now[command].items() if new["required"] and flag not in flags] == []


def test_spec_keys_and_values():
    lost = {
        kind: surface.lost_from_schema(pinned_schema(kind), now) for kind, now in surface.schemas().items()
    }
    assert lost == {"study": [], "dataset": [], "displays": []}


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: None, []),
        (lambda a, d=3, b=1, *, c=2: None, ["the positions changed"]),
        (lambda a, b=1: None, ["c is gone"]),
        (lambda a, b=2, *, c=2: None, ["b has another default"]),
        (lambda a, b=1, *, c=2, d: None, ["d is new and required"]),
    ],
)
def test_a_broken_signature_is_seen(changed, faults):
    old = surface.parameters(lambda a, b=1, *, c=2: None)
    assert surface.broken_calls(old, surface.parameters(changed)) == faults


def test_a_lost_key_or_value_is_seen():
    old = pinned_schema("dataset")
    new = copy.deepcopy(old)
    new["properties"]["builder"]["enum"].remove("adpk")
    adsl = next(case for case in new["allOf"] if case["if"]["properties"]["builder"]["const"] == "adsl")
    del new["$defs"][adsl["then"]["$ref"].rpartition("/")[2]]["properties"]["dosed"]
    assert sorted(surface.lost_from_schema(old, new)) == ["/builder: adpk", "/builder=adsl/dosed"]
