"""Runs the manual's examples, page by page, in a folder that has examples/ and boards/.

`console` blocks need a board, a cluster or minutes of building, so their commands are only parsed.
"""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import hwhop
from hwhop.cli.main import _parser
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilator import compiler, run_verilator
from tests.conftest import require_icarus

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("*/README.md"))]


class Reader:
    """Follows one page. Each method takes a block of the language that it is named for."""

    def __init__(self, page, cli):
        self._page, self._cli, self._names = page, cli, {}

    def python(self, block):
        exec(compile(block, self._page.name, "exec"), self._names)

    def sh(self, block):
        for line in block.replace("\\\n", " ").splitlines():
            program, *words = shlex.split(line, comments=True)
            if program == "hwhop":
                done = self._cli(*words)
                assert done.status == 0, f"{line}\n{done.out}{done.err}"
            elif program == "verilator-cli":
                succeeds(run_verilator(words, Path.cwd()))
            else:
                assert program in ("iverilog", "vvp"), line
                require_icarus()
                succeeds(run_tool([program, *words], Path.cwd()))

    def console(self, block):
        for line in re.findall(r"(?m)^\$ (.*)", block):
            program, *words = shlex.split(line, comments=True)
            if program == "hwhop":
                _parser(words[0]).parse_args(words)
            for word in words:
                if word.startswith(("boards/", "examples/", "benchmarks/")):
                    assert (ROOT / word).exists(), line

    def c(self, block):
        Path("example.c").write_text(block)
        checking = ["-x", "c", "-std=c99", "-Wall", "-Werror", "-fsyntax-only"]
        succeeds(run_tool([compiler(), *checking, "example.c"], Path.cwd()))

    def verilog(self, block):
        Path("example.v").write_text(block, "utf-8")
        [waivers] = Path().glob("core/*.vlt")
        files = [str(waivers), str(waivers.with_suffix(".v")), "example.v"]
        succeeds(run_verilator(["--lint-only", *files], Path.cwd()))

    def toml(self, block):
        Path("example.toml").write_text(block)
        assert hwhop.build("example.toml", estimate=True).luts > 0

    def text(self, block):
        """A picture or a command's output."""


def succeeds(done):
    assert done.returncode == 0, done.stdout


def blocks_of(page):
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks_of(page)],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    for folder in ("examples", "boards"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    reader = Reader(page, cli)
    for language, block in blocks_of(page):
        getattr(reader, language)(block)


def test_links_lead_somewhere():
    broken = [
        f"{page.name}: {target}"
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)[^)]*\)", page.read_text())
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_the_reference_is_that_of_the_code():
    for name, text in runpy.run_path(ROOT / "docs" / "reference.py")["pages"]().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "run `make docs`"
