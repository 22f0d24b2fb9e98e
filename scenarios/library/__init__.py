"""The bundled scenarios."""

from pathlib import Path

_HERE = Path(__file__).parent
SUITE = _HERE.parent / "bench" / "suite"
STUDIES = _HERE / "studies"
SHELVES = {
    "Scenarios": _HERE,
    "Cases of `offloop test`, which run as scenarios too": SUITE,
    "Studies, for `offloop study`": STUDIES,
}


def files_in(folder: Path) -> dict[str, Path]:
    """List a shelf's files by name."""
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def bundled() -> dict[str, Path]:
    """List the files of all that runs as a scenario, by name."""
    scenarios, cases, _ = map(files_in, SHELVES.values())
    return scenarios | cases
