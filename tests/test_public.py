"""The public functions as an editor, a type checker and a careless typist meet them."""

import inspect
import re
import subprocess
import sys
from dataclasses import fields
from typing import get_args, get_type_hints

import pytest

import hwhop
from hwhop.cli.commands import COMMANDS
from hwhop.designs.sizes import Sizes
from hwhop.moved import MOVED
from hwhop.spec.kinds import KINDS, KindName, kind_named
from hwhop.spec.options import options_of
from tests.conftest import ROOT

FUNCTIONS = [name for name in hwhop.__all__ if name.islower()]

SCRIPT = """
from pathlib import Path
import numpy as np
import hwhop

columns: list[int] = hwhop.rooks(8, backend="rtl", seed=1, save="a.hwhop").columns
cut: float = hwhop.maxcut(np.ones((2, 2)), runs=4, schedule="random", threads=1).cut
value: float = hwhop.qubo([[1, -2], [0, 1]], maximize=True).value
tour: list[int] = hwhop.tsp(Path("a.tsp"), method="graded", gain=(1, 2)).tour
answer: hwhop.Answer = hwhop.recall([Path("a.pbm"), "b.pbm"], np.ones(4), rule="hebb")
print(hwhop.run(hwhop.load("a.hwhop"), sweeps=3).tour, hwhop.logic([[1, -2]]).satisfied)
print(hwhop.genes({"A": "!A"}).attractors, hwhop.cellular("edge", np.eye(3)).image.shape)
print(hwhop.generate(hwhop.design(neurons=4, weight_bits=2), "out").files[0], hwhop.__version__)
hwhop.rooks("eight")  # wrong
hwhop.rooks(8, bakend="rtl")  # wrong
hwhop.rooks(8, backend="fpga")  # wrong
hwhop.nothing()  # wrong
hwhop.rooks(8).tour  # wrong
hwhop.maxcut("G1", sweeps="many")  # wrong
hwhop.design(neuron=4)  # wrong
"""


def test_mypy_accepts_right_calls_and_rejects_wrong_ones(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "script.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    refused = {int(line) for line in re.findall(r"script\.py:(\d+): error", done.stdout)}
    wrong = {n for n, line in enumerate(SCRIPT.split("\n"), 1) if line.endswith("# wrong")}
    assert refused == wrong, done.stdout


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_keyword_is_named_and_typed(name):
    for parameter in inspect.signature(getattr(hwhop, name)).parameters.values():
        assert parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        assert parameter.annotation is not parameter.empty


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_unknown_keyword_names_the_function_and_the_nearest(name):
    function = getattr(hwhop, name)
    right = list(inspect.signature(function).parameters)[-1]
    with pytest.raises(TypeError, match=rf"hwhop\.{name}\(\) .* did you mean '{right}'"):
        function(**{right + right[-1]: 1})


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_every_option_is_documented(command):
    options = options_of(command.function())
    assert {option.name for option in options if not option.declared.help} <= {"as_json"}


@pytest.mark.parametrize(
    ("name", "arguments", "keywords"),
    [
        ("rooks", [4], {"energy_trace": True}),
        ("maxcut", ["petersen.txt"], {}),
        ("qubo", ["independent-set.qubo"], {}),
        ("tsp", ["capitals.csv"], {"runs": 8, "sweeps": 2000, "penalty": 5}),
        ("tsp", ["ten-cities.csv"], {"method": "graded", "runs": 2, "twin": True}),
        ("recall", ["letters"], {}),
        ("logic", ["garden.pl"], {"weights": True}),
        ("genes", ["repressilator.bnet"], {}),
        ("genes", ["repressilator.bnet"], {"update": "glass"}),
        ("cellular", ["edge", "shapes.png"], {}),
        ("run", ["triangle-weights.csv"], {}),
        ("run", ["triangle-weights.csv"], {"kind": "graded"}),
        ("analyze", ["cube.txt"], {}),
        ("build", [], {"neurons": 4, "weight_bits": 2, "board": "icebreaker", "estimate": True}),
    ],
)
def test_every_value_of_an_answer_has_a_type(name, arguments, keywords, examples, monkeypatch):
    monkeypatch.chdir(examples)
    function = getattr(hwhop, name)
    answer = function(*arguments, **keywords)
    assert isinstance(answer, hwhop.Answer)
    assert isinstance(answer, inspect.signature(function).return_annotation)
    assert set(answer.values) <= set(get_type_hints(type(answer))) & set(dir(answer))


def test_the_sizes_are_those_of_the_kinds():
    sizes = {field.name for kind in KINDS for field in fields(kind_named(kind).design)}
    assert set(Sizes.__annotations__) == {"kind", *sizes}
    assert get_args(KindName) == KINDS


def test_importing_and_help_load_nothing_heavy():
    script = (
        "import sys, contextlib, hwhop.cli.main as cli\n"
        "with contextlib.suppress(SystemExit): cli.main(['--help'])\n"
        "assert not {'numpy', 'numba', 'amaranth'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True)


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_keeps_its_old_name(old):
    __import__(old)
    assert sys.modules[old] is sys.modules[MOVED[old]]
