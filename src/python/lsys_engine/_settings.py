"""Python's values, as the text that the command's flags take."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

Named = list[tuple[str, str]]
Rules = Mapping[str, Any] | Iterable[str] | str

TOGGLES = {"force", "plot", "instanced", "joined"}
COLOURS = {"color", "background", "ground"}


def _alternatives(key: str, successors: Any) -> Iterator[str]:
    if isinstance(successors, str):
        yield f"{key} -> {successors}"
        return
    listed = list(successors.items() if isinstance(successors, Mapping) else successors)
    for one in listed:
        if isinstance(one, str):
            one = (one, 1 / len(listed))
        successor, weight = (one["e"], one["p"]) if isinstance(one, Mapping) else one
        yield f"{key} -> {successor} : {weight}"


def _rule_lines(rules: Rules) -> list[str]:
    if isinstance(rules, Mapping):
        return [line for key, value in rules.items() for line in _alternatives(key, value)]
    return list(filter(str.strip, rules.splitlines() if isinstance(rules, str) else rules))


def as_text(name: str, value: Any) -> str:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    if name in COLOURS:
        return "#" + bytes(list(value)).hex()
    if name == "range":
        return ":".join("" if end is None else f"{Decimal(operator.index(end)):f}" for end in value)
    parts = (as_text("color" if name == "colors" else name, part) for part in value)
    return ("x" if name == "size" else ",").join(parts)


def as_flags(settings: Mapping[str, Any]) -> Named:
    named: Named = []
    for name, value in settings.items():
        if name == "constants":
            named += [("set", f"{key}={number}") for key, number in value.items()]
        elif name in TOGGLES:
            named += [(name, "")] if value else []
        elif name not in ("rules", "decomposition", "homomorphism"):
            named.append((name, as_text(name, value)))
    # Rules go under the heading before them, so the plain ones come first.
    named += [("rule", line) for line in _rule_lines(settings.get("rules", []))]
    for name in ("decomposition", "homomorphism"):
        if name in settings:
            named += [("rule", line) for line in [name, *_rule_lines(settings[name])]]
    return named


def merged(older: Mapping[str, Any], newer: Mapping[str, Any]) -> dict[str, Any]:
    """None leaves a setting as it is. Mappings add up."""
    result = dict(older)
    for name, value in newer.items():
        before = older.get(name)
        if isinstance(value, range) and name == "range":
            result[name] = (value.start, value.stop) if value.step == 1 else str(value)
        elif isinstance(value, Mapping):
            result[name] = {**(before if isinstance(before, Mapping) else {}), **value}
        elif value is not None:
            is_plain = isinstance(value, str) or not isinstance(value, Iterable)
            result[name] = value if is_plain else tuple(value)
    return result
