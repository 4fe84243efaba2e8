"""The docs say what the tools do."""

import os
import re
import shutil

import pytest

from conftest import PREFIX, ROOT, run, smpirun
from csp_support import build_csp


@pytest.mark.parametrize("page", ["tutorial.md", "large-jobs.md"])
def test_the_commands_of_a_page(tmp_path, page):
    folder = shutil.copytree(ROOT / "docs" / "examples", tmp_path / "my examples", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    environment = {**os.environ, "PATH": f"{PREFIX / 'bin'}:{os.environ['PATH']}"}
    sessions = re.findall(r"```console\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(sessions), re.MULTILINE)
    assert len(steps) > 5
    for command, expected in steps:
        output = run("sh", "-c", f"exec 2>&1; {command}", cwd=folder, env=environment).stdout
        assert re.fullmatch(re.escape(expected).replace(r"\.\.\.", ".*"), output, re.DOTALL), f"{command}\n{output}"


def test_every_option_that_the_docs_name_exists():
    known = set(smpirun("--help-cfg").stdout.split())
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        named = set(re.findall(r"(?:`|cfg=)((?:smpi|network|contexts|precision)/[\w-]+)", page.read_text()))
        assert named <= known, page


def test_the_manual_has_every_flag():
    manual = (ROOT / "docs" / "man" / "smpirun.1").read_text().replace("\\-", "-")
    flags = re.findall(r"^  (-\S+)", smpirun("--help").stdout, re.MULTILINE)
    assert len(flags) > 5
    assert [flag for flag in flags if flag not in manual] == []


def test_the_first_program_on_the_native_api(tmp_path):
    (tmp_path / "first.c").write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/csp.md").read_text(), re.DOTALL)[1])
    program = build_csp(tmp_path / "first.c", tmp_path, "-Wno-unused-parameter")
    assert run(program).stdout.endswith(" server@node-0] got 'hello'\n")
