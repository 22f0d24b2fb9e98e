"""The examples in the pages on faults and on testing an EMS run as they are written."""

import re
import shlex
import sys
from pathlib import Path

import pytest
import yaml

from plant.faults.kinds import FAULT_TYPES
from tests.command_line import offloop
from tests.doc_pages import DOCS, code_blocks, write_named_files


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for module in ("cautious", "test_my_ems"):
        sys.modules.pop(module, None)


def check_commands(capsys, lines):
    """Run each `offloop` command, which must exit with 0 unless its comment says otherwise."""
    commands = [line for line in lines if line.startswith("offloop ")]
    assert commands
    for command in commands:
        finished = offloop(capsys, *shlex.split(command, comments=True)[1:])
        assert finished.status == int("# exits 1" in command), finished
        assert "ERROR" not in finished.out


@pytest.mark.slow
@pytest.mark.parametrize("page", ["faults.md", "test-your-ems.md"])
def test_the_commands_run(capsys, page):
    write_named_files(page)
    check_commands(capsys, "".join(code_blocks(page, "sh")).splitlines())


@pytest.mark.slow
def test_the_ci_job_runs_and_leaves_its_artifacts(capsys):
    write_named_files("test-your-ems.md")
    job = yaml.safe_load(Path(".gitlab-ci.yml").read_text(encoding="utf-8"))["ems"]
    check_commands(capsys, job["script"])
    artifacts = job["artifacts"]["paths"] + job["artifacts"]["reports"]["junit"]
    assert all(Path(name).exists() for name in artifacts)


def test_the_pytest_example_passes():
    write_named_files("test-your-ems.md")
    import test_my_ems as example

    for case in example.test_it_keeps_the_limits.pytestmark[0].args[1]:
        example.test_it_keeps_the_limits(case)
    example.test_it_rides_out_a_cut_out_at_any_hour()


def test_the_branching_example_runs_three_branches(capsys):
    (code,) = code_blocks("faults.md", "python")
    exec(code, {})
    printed = [line.rsplit(maxsplit=1)[0] for line in capsys.readouterr().out.splitlines()]
    assert printed == ["rules 0", "rules 1", "rules, then milp 1"]


def test_the_table_of_faults_has_every_type_with_its_keys():
    rows = re.findall(
        r"^\| `(\w+)` \| (`.*?) \|", (DOCS / "faults.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    listed = {name: set(re.findall(r"\w+", keys)) for name, keys in rows}
    for name, kind in FAULT_TYPES.items():
        assert listed[name] == kind.model_fields.keys() - {"type", "at", "rate_per_day"}
