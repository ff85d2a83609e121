"""`hwhop program`, with a stand-in that prints what openFPGALoader's source does."""

import hashlib
import json
import sys
from dataclasses import replace

import pytest

from hwhop.fpga.outputs import RECORD
from tests.virtual import BAUD, SMALL, served_board

BARS = "".join(f"\rLoading: [{'=' * n:4}] {25 * n}.00%" for n in range(5)) + "\nDone\n"
GOWIN_CRC = "CRC check : FAIL\nRead: 0x00004f73 checksum: 0x0000\n"


@pytest.fixture
def program(cli, tmp_path, monkeypatch):
    def run(printed, *options, status=0, design=SMALL):
        loader = tmp_path / "openFPGALoader"
        script = f"import sys; print('Parse', sys.argv[-1]); print({printed!r}); sys.exit({status})"
        loader.write_text(f"#!{sys.executable}\n{script}")
        loader.chmod(0o755)
        monkeypatch.setenv("OPENFPGALOADER", str(loader))
        (folder := tmp_path / "FAIL safe").mkdir(exist_ok=True)
        (folder / "top.bin").write_bytes(b"bits")
        record = {"bitstream": "top.bin", "sha256": hashlib.sha256(b"bits").hexdigest()}
        record |= {"board": "icebreaker", "baud": BAUD, "design": design.described()}
        (folder / RECORD).write_text(json.dumps(record))
        return cli("program", folder, *options)

    return run


@pytest.mark.parametrize(
    "printed",
    ["Wait for CDONE DONE", "CRC check: Success", "ir: 1 isc_done 0 isc_ena 0 init 1 done 1"],
)
def test_success_shows_the_loaders_output(program, printed):
    done = program(BARS + printed)
    assert done.status == 0 and done.out.startswith("loaded")
    assert printed in done.err and "100.00%" in done.err and "50.00%" not in done.err


@pytest.mark.parametrize(
    ("printed", "status", "said"),
    [
        ("\x1b[94mWait for CDONE \x1b[0m\x1b[31mFAIL\x1b[0m", 0, "Wait for CDONE FAIL"),
        ("Shift IR 11\nir: 1 isc_done 0 isc_ena 0 init 1 done 0", 0, "did not take"),
        (GOWIN_CRC, 0, "false alarm"),
        ("unable to open ftdi device: -3 (device not found)", 1, "device not found"),
    ],
)
def test_a_failure_is_not_called_loaded(program, printed, status, said):
    done = program(BARS + printed, status=status)
    assert (done.status, done.out) == (3, "") and said in done.err


def test_with_a_port_the_board_itself_is_asked(program, tmp_path):
    with served_board() as port:
        assert program("Done", "--port", port, "--json").json["answered"] is True
        doubtful = program(GOWIN_CRC, "--port", port)
        assert doubtful.status == 0 and "older bitstream" in doubtful.err
        other = program("Done", "--port", port, design=replace(SMALL, neurons=9))
        assert other.status == 3 and "another design" in other.err
    silent = program("Done", "--port", tmp_path / "missing")
    assert silent.status == 3 and "does not answer" in silent.err
