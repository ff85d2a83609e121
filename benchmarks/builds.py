"""Place and route the designs in boards/, beside their estimates. All of them take hours."""

import logging
from argparse import ArgumentParser, Namespace
from pathlib import Path

import timing

import hwhop
from hwhop.fpga.api import BuildAnswer

ONLY_ESTIMATED = ("arty-a7-100t", "ulx3s-12f", "ulx3s-25f", "ulx3s-45f")
"""Other sizes of a bipolar design that is built."""


def design_files(options: Namespace, *, built: bool) -> list[Path]:
    paths = sorted((timing.ROOT / "boards").glob("*.toml"), key=lambda path: path.stem)
    chosen = [path for path in paths if not options.designs or path.stem in options.designs]
    return [path for path in chosen if (path.stem not in ONLY_ESTIMATED) == built]


def memories(answer: BuildAnswer) -> str:
    return f"{answer.block_rams}" + (f", and {answer.sprams} SPRAMs" if answer.sprams else "")


def placed(options: Namespace) -> None:
    """A design that fails does not stop the others, since they take hours."""
    failed: list[str] = []

    def rows() -> timing.Rows:
        for path in design_files(options, built=True):
            try:
                built = hwhop.build(path, options.output / path.stem)
            except hwhop.HwhopError as failure:
                failed.append(path.stem)
                yield [f"`{path.stem}`", f"failed: {' '.join(str(failure).split())}"]
                continue
            error = built.estimate["luts"] / built.luts - 1
            yield [
                *(f"`{path.stem}`", f"{built.luts:,}", f"{error:+z.0%}"),
                *(memories(built), built.dsps, f"{built.clock_mhz:g} MHz"),
                f"{built.fmax_mhz:.1f} MHz" if built.placed else "not placed",
            ]

    header = ["Design", "LUTs", "Estimate", "Block RAMs", "DSPs", "Clock", "Fmax"]
    timing.print_table(header, rows())
    if failed:
        raise SystemExit(f"these designs failed to build: {', '.join(failed)}")


def estimated(options: Namespace) -> None:
    def rows() -> timing.Rows:
        for path in design_files(options, built=False):
            sized = hwhop.build(path, estimate=True)
            yield [f"`{path.stem}`", f"{sized.luts:,}", memories(sized), sized.dsps]

    timing.print_table(["Design", "LUTs", "Block RAMs", "DSPs"], rows())


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--designs", nargs="+", metavar="NAME", help="in boards/ (default: all)")
    parser.add_argument("-o", "--output", type=Path, default=timing.ROOT / "build", metavar="DIR")
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    timing.print_tables(parser, placed, estimated)


if __name__ == "__main__":
    main()
