"""Build a RISC-V system around a hwhop core, and run its program in simulation."""

import argparse
import logging
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import hwhop
from hwhop.problems.recall.glyphs import glyphs
from hwhop.toolchain.verilator import compile_simulator

HERE = Path(__file__).parent
CORE = "letters"
NETWORKS = {"hop": "HOP", "field": "FIELD"}
COMPILERS = ("riscv64-unknown-elf", "riscv32-unknown-elf", "riscv-none-elf", "riscv64-elf")


def make_core(folder: Path) -> list[str]:
    """Writes the core, its header and both networks. Returns the rows that the model recalls."""
    rows = []
    for name, letters in NETWORKS.items():
        saved = folder / f"{name}.hwhop"
        answer = hwhop.recall(
            glyphs(letters), noise=0.1, rule="projection", weight_bits=4, save=saved
        )
        state = answer.results["state"][0].reshape(8, 8)
        rows += ["".join(row) for row in np.where(state > 0, "#", ".")]
    hwhop.generate(
        folder / "hop.hwhop",
        folder,
        name=CORE,
        interface="registers",
        bus="wishbone",
        annealer=False,
        networks=[folder / "field.hwhop"],
    )
    return rows


def make_program(folder: Path, addresses: dict[str, int]) -> list[int]:
    """The words of the ROM."""
    prefix = next((name for name in COMPILERS if shutil.which(f"{name}-gcc")), None)
    if prefix is None:
        sys.exit("this needs a RISC-V compiler; on Debian: apt install gcc-riscv64-unknown-elf")
    flags = ["-march=rv32i", "-mabi=ilp32", "-O2", "-Wall", "-ffreestanding", "-nostdlib"]
    flags += [f"-D{name}={address:#x}u" for name, address in addresses.items()]
    sources = [f"-I{folder}", f"-T{HERE / 'link.ld'}", HERE / "main.c", "-lgcc"]
    program, image = folder / "program.elf", folder / "program.bin"
    subprocess.run([f"{prefix}-gcc", *flags, *sources, "-o", program], check=True)
    subprocess.run([f"{prefix}-objcopy", "-O", "binary", program, image], check=True)
    data = image.read_bytes()
    return [int.from_bytes(data[at : at + 4], "little") for at in range(0, len(data), 4)]


def make_simulator(folder: Path) -> Path:
    try:
        from system import CORE_BASE, System
    except ImportError as error:
        sys.exit(f'{error}; in hwhop\'s source folder, run: pip install ".[riscv]"')
    logging.disable(logging.INFO)  # LiteX narrates each step
    map_bytes = re.search(r"_MAP_BYTES (\w+)", (folder / f"{CORE}.h").read_text())
    system = System(CORE, int(map_bytes[1], 16))
    system.finalize()
    addresses = system.register_addresses() | {"CORE_BASE": CORE_BASE}
    system.init_rom("rom", make_program(folder, addresses), auto_size=False)
    converted = system.platform.get_verilog(system, name="top")
    for name, text in converted.data_files.items():
        (folder / name).write_text(text)
    (folder / "top.v").write_text(converted.main_source)
    files = [folder / "top.v", folder / f"{CORE}.v", *(s[0] for s in system.platform.sources)]
    # Without LiteX's dated comments, a second run finds the simulator in hwhop's cache.
    sources = {Path(f).name: re.sub(r"(?m)^//.*", "", Path(f).read_text()) for f in files}
    return compile_simulator(sources, "top", (HERE / "harness.cpp").read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", metavar="DIR", help="keep the Verilog, headers and program here")
    kept = parser.parse_args().o
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(kept or scratch).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        expected = make_core(folder)
        done = subprocess.run([make_simulator(folder)], cwd=folder, capture_output=True, text=True)
    print(done.stdout, end="")
    recalled = re.findall(r"(?m)^[#.]{8}  ([#.]{8})$", done.stdout)
    if done.returncode or "FAILED" in done.stdout or recalled != expected:
        sys.exit("the system's pictures are not the model's")
    print("both pictures equal the model's")


if __name__ == "__main__":
    main()
