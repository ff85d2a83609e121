"""Runs a C++ program of this folder on generated Verilog and headers."""

import re
from pathlib import Path

from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilator import compile_simulator

HERE = Path(__file__).parent


def run_program(program, files, top):
    """What it prints. The headers are pasted in, so that a change to one compiles it again."""
    headers = files | {"wishbone.h": (HERE / "wishbone.h").read_text()}

    def pasted(text):
        return re.sub(
            r'#include "(.*)"', lambda m: pasted(headers[m[1]]) if m[1] in headers else m[0], text
        )

    sources = {name: text for name, text in files.items() if re.search(r"(?<!_tb)\.v$", name)}
    return run_tool([compile_simulator(sources, top, pasted((HERE / program).read_text()))]).stdout
