"""The example with a processor, which needs the extra `riscv` and a cross-compiler."""

import importlib.util
import os
import re
import shutil
import sys

import pytest

from hwhop.toolchain.process import run_tool
from tests.conftest import ROOT


def test_a_risc_v_recalls_a_letter_within_500_clocks():
    is_installed = importlib.util.find_spec("litex") and shutil.which("riscv64-unknown-elf-gcc")
    if not (is_installed or os.environ.get("CI")):
        pytest.skip("this test needs LiteX and a RISC-V compiler")
    done = run_tool([sys.executable, ROOT / "examples" / "riscv" / "run.py"])
    assert done.returncode == 0 and done.stdout.endswith("equal the model's\n"), done.stdout
    clocks = [int(count) for count in re.findall(r"recalled in (\d+) clocks", done.stdout)]
    assert len(clocks) == 2 and max(clocks) <= 500
