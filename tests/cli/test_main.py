import subprocess
import sys

import pytest

from hwhop.cli.commands import COMMANDS
from hwhop.cli.main import main


@pytest.mark.parametrize("command", [command.name for command in COMMANDS])
def test_every_command_has_help_and_json(command, capsys):
    with pytest.raises(SystemExit) as stopped:
        main([command, "--help"])
    assert stopped.value.code == 0
    assert "--json" in capsys.readouterr().out


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "hwhop", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "recall" in done.stdout
    assert "numpy" not in done.stderr


@pytest.mark.parametrize(
    "words",
    [
        ["nonsense"],
        ["rooks"],
        ["rooks", "0"],
        ["rooks", "4", "--seed", "-1"],
        ["rooks", "4", "--backend", "board"],
        ["rooks", "4", "--backend", "rtl", "--lanes", "17"],
        ["rooks", "4", "--plot", "board.doc"],
        ["generate", "-o", "unused"],
        ["generate", "--neurons", "0", "--weight-bits", "4", "-o", "unused"],
        ["verify", "--neurons", "4"],
        ["run", "no such file.hwhop"],
    ],
)
def test_bad_usage_exits_2_with_one_line(cli, words):
    done = cli(*words, "--json")
    assert done.status == 2
    assert done.err.endswith(f"hwhop: error: {done.json['error']}\n")


def test_a_missing_extra_names_its_install_command(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = cli("rooks", 4, "--plot", tmp_path / "board.png")
    assert done.status == 3
    assert 'pip install ".[plot]"' in done.err


def test_the_demo_agrees(cli):
    done = cli("demo", "--json")
    assert (done.status, done.json["agree"]) == (0, True)
    assert [problem["flips"] > 0 for problem in done.json["problems"].values()] == [True] * 3
