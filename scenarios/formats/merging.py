"""The rules by which one layer of a scenario changes the layer below it."""

from collections.abc import Mapping
from typing import Any

from plant.system.spec import suggest
from scenarios.errors import InputError
from scenarios.formats.document import Document, KeyPath

_KINDS = {"devices": "type", "edges": "carrier"}


def merged(base: Any, changes: Any, path: KeyPath, document: Document) -> Any:
    """Lay changes over the value at a path. Mappings merge, None removes, and the rest replaces."""
    if path == ("nodes",) and changes is not None:
        return _merged_nodes(base, changes)
    if not isinstance(changes, Mapping):
        return changes
    if isinstance(base, list) and changes and all(str(key).isdigit() for key in changes):
        return _merged_by_position(base, changes, path, document)
    base = base if isinstance(base, dict) and not _replaces(base, changes, path) else {}
    result = dict(base)
    for key, value in changes.items():
        if cause := _why_not_there(base, key, value, path):
            document.refuse((*path, key), cause)
        elif value is None and key not in base and len(path) == 2 and path[0] in _KINDS:
            result[key] = None  # so that a misspelt key is refused
        elif value is None:
            result.pop(key, None)
        else:
            result[key] = merged(base.get(key), value, (*path, key), document)
    return result


def _replaces(base: dict[str, Any], changes: Mapping[str, Any], path: KeyPath) -> bool:
    """A device of another type, or a profile from another source, keeps nothing of the old."""
    if path[:-1] == ("profiles",):
        return any(key in changes and key not in base for key in ("values", "synthetic", "file"))
    return bool(changes.get("type", base.get("type")) != base.get("type"))


def _merged_nodes(base: Any, changes: Any) -> Any:
    """Nodes add to those that are there, whether they are listed or described."""
    nodes = dict(base) if isinstance(base, dict) else {}
    if isinstance(changes, list) and all(isinstance(node, str) for node in changes):
        return nodes | {node: "" for node in changes if node not in nodes}
    if not isinstance(changes, Mapping):
        return changes
    removed = [node for node, words in changes.items() if words is None and node in nodes]
    nodes |= {node: words or "" for node, words in changes.items()}
    return {node: words for node, words in nodes.items() if node not in removed}


def _merged_by_position(
    items: list[Any], changes: Mapping[str, Any], path: KeyPath, document: Document
) -> list[Any]:
    result = list(items)
    for key, value in changes.items():
        if int(key) >= len(items):
            raise InputError(
                document.problem((*path, key), f"the list has {len(items)} items, counted from 0")
            )
        result[int(key)] = merged(items[int(key)], value, (*path, key), document)
    return [item for item in result if item is not None]


def _why_not_there(known: Mapping[str, Any], key: str, value: Any, path: KeyPath) -> str | None:
    """Object to changing or removing a device or an edge that is not there."""
    kind = _KINDS.get(".".join(path))
    if not kind or key in known:
        return None
    if value is None or (known and isinstance(value, Mapping) and kind not in value):
        return f"is not there, and a new one needs its {kind}; {suggest(key, known)}"
    return None
