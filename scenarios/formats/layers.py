"""Builds a scenario's keys from its layers: what it extends, its own file, and overrides."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from plant.system.spec import suggest
from scenarios.errors import InputError
from scenarios.formats.document import Document, read_document
from scenarios.formats.merging import merged
from scenarios.library import STUDIES, bundled, files_in

MOST_LAYERS = 20
FILE_KEYS = {"file", "forecast_file", "forecasts", "nowcasts", "recorded"}


def read_layers(
    source: str | Path, folder: Path = Path(), below: tuple[Path, ...] = ()
) -> Document:
    """Read a bundled scenario or a file, on top of all that it extends."""
    path, name = _find(source, folder)
    if path.resolve() in below or len(below) >= MOST_LAYERS:
        chain = " -> ".join(each.name for each in (*below, path))
        raise InputError(f"{name}: extends: goes round in a circle, or {MOST_LAYERS} deep: {chain}")
    document = read_document(path, name, patient=True)
    if not isinstance(document.data, dict):
        raise InputError(f"{name}: is not a scenario; expected keys such as `format` and `devices`")
    document = _native(document)
    _refuse_blanks(document)
    data = {"name": path.stem, "description": None} | _with_paths(document.data, path.parent)
    parent, base = data.pop("extends", None), Document(name, {})
    if parent is not None:
        try:
            base = read_layers(str(parent), path.parent, (*below, path.resolve()))
        except _NotFoundError as error:
            raise InputError(document.problem(("extends",), str(error))) from None
    document.data = merged(base.data, data, (), document)
    document.places = base.places | document.places
    document.problems += base.problems
    document.warnings += base.warnings
    document.left_out |= base.left_out
    document.notes += base.notes
    return document


def from_mapping(keys: Mapping[str, Any]) -> Document:
    """Take the keys of a scenario or of an Oogeso file, on top of all that they extend."""
    if _is_oogeso(keys):
        return _native(Document("scenario", dict(keys)))
    document = read_layers(keys["extends"]) if keys.get("extends") else Document("scenario", {})
    for key, value in keys.items():
        if key != "extends":
            override(document, key, value, "scenario")
    return document


def _native(document: Document) -> Document:
    if not _is_oogeso(document.data):
        return document
    from scenarios.formats.oogeso.translation import translate

    return translate(document)


def _refuse_blanks(document: Document) -> None:
    """A value that was forgotten must not pass for a null, which would lift a limit unnoticed."""
    for path in document.blanks:
        if len(path) > 1 and path[0] != "nodes":
            document.refuse(path, "has no value; give it one, or write null to remove it")


def _is_oogeso(data: Mapping[str, Any]) -> bool:
    devices = data.get("devices")
    lists_devices = isinstance(devices, list) and any("node_id" in str(each) for each in devices)
    return "format" not in data and ("parameters" in data or lists_devices)


def override(document: Document, key: str, value: Any, place: str) -> None:
    """Set one key, given by its dotted path. A mapping merges, and None removes."""
    path = tuple(key.split("."))
    if not all(path):
        raise InputError(f"{place}: '{key}' is not a dotted path such as devices.wind.max_mw")
    document.places[path] = place
    for length in range(1, len(path)):
        document.places.setdefault(path[:length], place)
    for part in reversed(path):
        value = {part: value}
    document.data = merged(document.data, _with_paths(value, Path()), (), document)


class _NotFoundError(InputError):
    pass


def _find(source: str | Path, folder: Path) -> tuple[Path, str]:
    library = bundled()
    if isinstance(source, str) and source in library:
        return library[source], source
    path = folder / Path(source).expanduser()
    if path.is_file():
        return path, str(path)
    if source in files_in(STUDIES):
        raise _NotFoundError(f"'{source}' is a study, not a scenario; run it with `offloop study`")
    if (path / "scenario.yaml").is_file():
        raise _NotFoundError(f"'{source}' is a folder; name {Path(source, 'scenario.yaml')}")
    hint = "" if path.suffix else f" and no bundled scenario; {suggest(str(source), library)}"
    raise _NotFoundError(f"'{source}' is no file{hint}")


def _with_paths(data: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Make the names of data files relative to the file that gives them."""

    def resolved(section: Any) -> Any:
        if not isinstance(section, dict):
            return section
        return {
            key: folder / Path(value).expanduser()
            if key in FILE_KEYS and isinstance(value, str)
            else value
            for key, value in section.items()
        }

    found: dict[str, Any] = {key: resolved(data[key]) for key in ("data", "wind") if key in data}
    if isinstance(profiles := data.get("profiles"), dict):
        found["profiles"] = {name: resolved(profile) for name, profile in profiles.items()}
    return data | found
