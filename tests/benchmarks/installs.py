"""Installs what against_release.py compares the checkout with, in a cache that git ignores."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from whole_process import measure

RELEASE = "ed4f5f2"
CHECKOUT = Path(__file__).resolve().parents[2]
CACHE = CHECKOUT / ".benchmark_cache"
PACKAGES = ("plant", "ems", "scenarios")
GRID2OP = ("grid2op==1.12.6", "lightsim2grid==1.3.2")


def release() -> Path:
    """Unpack the release's packages. They run on this interpreter and its dependencies."""
    tree = CACHE / RELEASE
    if not tree.exists():
        CACHE.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            archive, unpacked = Path(folder, "release.zip"), Path(folder, "release")
            git = ["git", "-C", CHECKOUT, "archive", "--output", archive, RELEASE, *PACKAGES]
            if subprocess.run(git).returncode:
                sys.exit(f"the release {RELEASE} must be in this clone; try git fetch --unshallow")
            shutil.unpack_archive(archive, unpacked)
            unpacked.rename(tree)
    return prepared(tree)


def prepared(tree: Path) -> Path:
    """Compile a tree, as pip would, and make sure that a process on it imports no other Offloop."""
    measure([sys.executable, "-m", "compileall", "-q", *PACKAGES], tree)
    for name in PACKAGES:
        code = f"import {name}; print({name}.__file__)"
        # With -P, as for a script, the working folder is not searched.
        for flags in ([], ["-P"]):
            found = Path(measure([sys.executable, *flags, "-c", code], tree).output.strip())
            if found.parent != tree / name:
                sys.exit(f"a process on {tree} imports {found}")
    return tree


def grid2op_python() -> Path:
    """Give Grid2Op an environment of its own, so that its dependencies do not change ours."""
    python = CACHE / "grid2op" / "bin" / "python"
    if not python.with_name("pip").exists():
        measure([sys.executable, "-m", "venv", python.parents[1]])
    measure([python, "-m", "pip", "install", *GRID2OP])
    return python
