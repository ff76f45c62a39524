"""What programs and specs can rely on, as plain data, and what a later version has lost of it."""

import dataclasses
import importlib
import inspect
import json
import re

import click
from click.testing import CliRunner

PACKAGES = ["adam", "adam.derive", "adam.io", "adam.qc", "adam.validate", "tlf.stats"]
SCHEMAS = {"study": "adam schema study", "dataset": "adam schema dataset", "displays": "tlf schema"}
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def program(name):
    return importlib.import_module(f"{name}.cli").main


def names():
    """Each public name, and each member of a public class, with its parameters if it is called."""
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{package}.{name}"] = parameters(value)
            for member in _members(value) if inspect.isclass(value) else ():
                found[f"{package}.{name}.{member}"] = parameters(getattr(value, member, None))
    return found


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in ("adam", "tlf")]
    members = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    for base in ours:
        if inspect.isfunction(init := vars(base).get("__init__")) and not dataclasses.is_dataclass(base):
            members |= set(re.findall(r"self\.(\w+)(?=[:,]| =)", inspect.getsource(init)))
    members |= set(getattr(cls, "model_fields", ()))
    return sorted(name for name in members if not name.startswith(("_", "model_")))


def parameters(value):
    """Name, kind and default of each. The default is None where the argument is required."""
    if not callable(value):
        return None

    def default(value):
        if value is inspect.Parameter.empty:
            return None
        return repr(value) if isinstance(value, str | int | float | tuple | None) else "..."

    return [[p.name, p.kind.name, default(p.default)] for p in inspect.signature(value).parameters.values()]


def broken_calls(old, new):
    """The ways in which a call that suited the parameters `old` may not suit `new`."""
    if old is None or new is None:
        return [] if old == new else ["it is called in one version only"]
    before, now = ({name: rest for name, *rest in listed} for listed in (old, new))
    order, new_order = ([name for name, kind, _ in listed if kind in _POSITIONAL] for listed in (old, new))
    faults = ["the positions changed"] * (new_order[: len(order)] != order)
    for name, (kind, default) in before.items():
        if name not in now or now[name][0] not in (kind, "POSITIONAL_OR_KEYWORD"):
            faults.append(f"{name} is gone")
        elif default not in (None, now[name][1]):
            faults.append(f"{name} has another default")
    added = (name for name, (kind, default) in now.items() if default is None and "VAR_" not in kind)
    return faults + [f"{name} is new and required" for name in added if name not in before]


def commands():
    """Each command's arguments, by position, and its flags, with what each takes."""
    found = {}
    for name in ("adam", "tlf"):
        group = program(name)
        context = click.Context(group)
        subcommands = {
            f"{name} {sub}": group.get_command(context, sub) for sub in group.list_commands(context)
        }
        for title, command in ({name: group} | subcommands).items():
            found[title] = {}
            arguments = [p for p in command.params if isinstance(p, click.Argument)]
            for p in command.params:
                for spelling in [f"argument {arguments.index(p) + 1}"] if p in arguments else p.opts:
                    found[title][spelling] = {
                        "required": p.required,
                        "switch": getattr(p, "is_flag", False),
                        "repeats": p.multiple,
                        "choices": list(getattr(p.type, "choices", ())),
                    }
    return found


def schemas():
    found = {}
    for kind, line in SCHEMAS.items():
        name, *arguments = line.split()
        found[kind] = json.loads(CliRunner().invoke(program(name), arguments).stdout)
    return found


def lost_from_schema(old, new):
    """The keys and values that `old` allows and `new` does not. The names of definitions play no part."""
    lost, seen = [], set()

    def compare(path, before, now):
        before, now = _alternatives(before, old), _alternatives(now, new)
        if (pair := (frozenset(map(id, before)), frozenset(map(id, now)))) in seen:
            return
        seen.add(pair)
        if allowed := _values(now):
            lost.extend(
                f"{path}: {value}" for value in _values(before) or ["any value"] if value not in allowed
            )
        lost.extend(f"{path}/{key} is required" for key in sorted(_required(now) - _required(before)))
        children = _children(now)
        for key, nodes in _children(before).items():
            if key in children:
                compare(f"{path}/{key}", nodes, children[key])
            else:
                lost.append(f"{path}/{key}")

    compare("", [old], [new])
    return lost


def _alternatives(nodes, root):
    found, waiting = {}, list(nodes)
    while waiting:
        node = waiting.pop()
        if isinstance(node, dict) and id(node) not in found:
            found[id(node)] = node
            waiting += [part for key in ("anyOf", "oneOf", "allOf") for part in node.get(key, ())]
            waiting += [root["$defs"][node["$ref"].rpartition("/")[2]]] if "$ref" in node else []
    return list(found.values())


def _values(nodes):
    return [value for node in nodes for value in node.get("enum", [node["const"]] if "const" in node else [])]


def _required(nodes):
    forms = [set(node.get("required", ())) for node in nodes if "properties" in node]
    return set.intersection(*forms) if forms else set()


def _children(nodes):
    """What lies below, by key. `*` is any key or any item, and `builder=adsl` the keys of that builder."""
    found = {}
    for node in nodes:
        below = list(node.get("properties", {}).items())
        below += [("*", node[key]) for key in ("items", "additionalProperties") if node.get(key)]
        below += [("*", part) for part in node.get("prefixItems", ())]
        below += [("*", part) for part in node.get("patternProperties", {}).values()]
        below += [("(key)", node["propertyNames"])] if "propertyNames" in node else []
        for key, test in node.get("if", {}).get("properties", {}).items():
            below.append((f"{key}={test['const']}", node["then"]))
        for key, child in below:
            found.setdefault(key, []).append(child)
    return found
