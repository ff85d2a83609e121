"""What released versions stored, sent and offered. Add to these records; never rewrite them."""

import inspect
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from hwhop.flow.compare import first_divergence
from hwhop.flow.simulate import VerilatedCore
from hwhop.flow.verilog import core_verilog
from hwhop.host.driver import Driver

import hwhop
from hwhop.cli.main import main
from hwhop.sampler import HopfieldSampler
from hwhop.spec.kinds import KINDS
from hwhop.spec.protocol import END, decode_reply, encode_frame

HERE = Path(__file__).parent
SAVED, NAMES, EXCHANGE = (
    json.loads((HERE / f"{name}.json").read_text()) for name in ("saved", "names", "exchange")
)


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_file_gives_its_bits(name):
    answer = hwhop.run(HERE / "saved" / name)
    assert set(answer.values) >= set(SAVED[name]["keys"])
    for column, expected in SAVED[name]["results"].items():
        assert np.array_equal(answer.results[column], expected), column


def test_every_kind_has_a_saved_file():
    assert {hwhop.load(HERE / "saved" / name).job.network.kind for name in SAVED} == set(KINDS)


def test_public_names_keep_their_arguments():
    assert sorted(hwhop.__all__) == sorted(NAMES["python"])
    for name, released in NAMES["python"].items():
        if released:
            today = inspect.signature(getattr(hwhop, name)).parameters
            positional = [key for key in today if today[key].kind.name == "POSITIONAL_OR_KEYWORD"]
            assert positional[: len(released["positional"])] == released["positional"], name
            assert set(today) >= set(released["keywords"]), name
    assert set(HopfieldSampler().parameters) >= set(NAMES["sampler"])


@pytest.mark.parametrize("command", NAMES["flags"])
def test_commands_keep_their_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) >= set(NAMES["flags"][command])


@pytest.mark.parametrize("command", NAMES["keys"])
def test_commands_keep_their_json_keys(command, cli, examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = [word.replace("examples/", f"{examples}/") for word in shlex.split(command)]
    assert set(cli(*words, "--json").json) >= set(NAMES["keys"][command])


def reply_bodies(received):
    replies = map(decode_reply, filter(None, received.split(bytes([END]))))
    return [(reply.status, reply.tag, reply.data) for reply in replies]


def test_todays_core_answers_a_released_host():
    design = hwhop.design(**EXCHANGE["design"])
    with VerilatedCore(core_verilog(design)) as core:
        for request, reply in EXCHANGE["frames"]:
            core.send(bytes.fromhex(request))
            received = b""
            while not received.strip(bytes([END])) and (data := core.receive()):
                received += data
            [got], [expected] = reply_bodies(received), reply_bodies(bytes.fromhex(reply))
            # A later core may take fewer clocks, which are the last 8 bytes of a run's reply.
            end = -8 if request.startswith("05") else None
            assert (*got[:2], got[2][:end]) == (*expected[:2], expected[2][:end])


class ReleasedCore:
    """Gives the recorded reply to each recorded request, whatever its tag."""

    def __init__(self):
        self.replies, self.waiting = {}, b""
        for request, reply in EXCHANGE["frames"]:
            _, untagged = self.split(bytes.fromhex(request))
            [self.replies[untagged]] = reply_bodies(bytes.fromhex(reply))

    @staticmethod
    def split(frame):
        body = frame.strip(bytes([END])).replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
        return body[1], body[:1] + body[2:-4]

    def send(self, data):
        for tag, request in map(self.split, filter(None, data.split(bytes([END])))):
            status, _, content = self.replies[request]
            self.waiting += encode_frame(bytes([status, tag]) + len(content).to_bytes(2) + content)

    def receive(self):
        data, self.waiting = self.waiting, b""
        return data


def test_todays_host_drives_a_released_core():
    task = hwhop.load(HERE / "saved" / EXCHANGE["file"])
    got = Driver(ReleasedCore()).run(task.job, read_back=True)
    assert first_divergence(hwhop.run(task).results, got) is None
