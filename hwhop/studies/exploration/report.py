"""An exploration as a table and as a plot."""

from collections.abc import Sequence
from typing import Any

from hwhop.problems.answer import plural
from hwhop.studies.exploration.search import Point

_ESTIMATED = "~"


def table(points: Sequence[Point], measure: str, best: Point | None) -> str:
    header = [
        "bits",
        "lanes",
        measure,
        "quality",
        "LUTs",
        "RAMs",
        "Fmax MHz",
        "clocks",
        "time per run",
    ]
    rows = [header, *map(_cells, points)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    remarks = ["", *(p.problem or ("<- smallest" if p == best else "") for p in points)]
    lines = [
        "  ".join([*map(str.rjust, row, widths), remark]).rstrip()
        for row, remark in zip(rows, remarks, strict=True)
    ]
    if any(_ESTIMATED in line for line in lines):
        lines.append(
            f"{_ESTIMATED} estimated; --place measures area and Fmax, and --simulate clocks"
        )
    if assumed := {point.clock_mhz for point in points if point.fmax_mhz is None}:
        lines.append(f"without an Fmax, times assume the board's usual {min(assumed):g} MHz")
    return "\n".join(lines)


def _cells(point: Point) -> list[str]:
    def shown(value: float | None, form: str, estimated: bool = False) -> str:
        return "-" if value is None else _ESTIMATED * estimated + format(value, form)

    rough_area, rough_clocks = point.area_from == "estimate", point.clocks_from == "estimate"
    rough_time = _ESTIMATED * (rough_clocks or point.fmax_mhz is None)
    seconds = None if point.problem else point.seconds_per_run
    return [
        shown(point.weight_bits, "d"),
        shown(point.lanes, "d"),
        "none" if point.score is None else f"{point.score:.7g}",
        f"{point.quality:.2%}",
        shown(point.luts, ",", rough_area),
        shown(point.block_rams, ",", rough_area),
        shown(point.fmax_mhz, ".1f"),
        shown(point.clocks, ",.0f", rough_clocks),
        "-" if seconds is None else rough_time + duration(seconds),
    ]


def duration(seconds: float) -> str:
    size, unit = (1, "s") if seconds >= 1 else (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "us")
    count = seconds / size
    return f"{count:,.0f} {unit}" if count >= 99.95 else f"{count:#.3g} {unit}"


def plot(
    figure: Any, points: Sequence[Point], best: Point | None, wanted: float, board: str
) -> None:
    figure.set_size_inches(9, 3.8)
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    quality = {point.weight_bits or 0: 100 * point.quality for point in points}
    left.plot(list(quality), list(quality.values()), "o-", color="black")
    left.axhline(100 * wanted, linestyle=":", color="grey", label="wanted")
    left.set(xlabel="weight bits", ylabel="quality (%)", xticks=list(quality))
    left.legend()

    for bits in quality:
        line = [p for p in points if (p.weight_bits or 0) == bits and not p.problem]
        if not line:
            continue
        luts, seconds = [p.luts for p in line], [p.seconds_per_run for p in line]
        style = "-" if line[0].quality >= wanted else ":"
        (drawn,) = right.plot(luts, seconds, style, label=f"{bits} bits" if bits else "as saved")
        fills = ["white" if p.fmax_mhz is None else drawn.get_color() for p in line]
        right.scatter(luts, seconds, c=fills, edgecolors=drawn.get_color(), zorder=3)
        for point in line if best and best.weight_bits == line[0].weight_bits else []:
            label = plural(point.lanes or 1, "lane")
            place = point.luts, point.seconds_per_run
            right.annotate(label, place, xytext=(6, 6), textcoords="offset points", fontsize=8)
    if best:
        right.scatter(
            best.luts, best.seconds_per_run, 220, "none", edgecolors="black", label="smallest"
        )
    right.set(xlabel=f"LUTs on the {board}", ylabel="time per run")
    right.set_title("hollow: estimated; dotted: below the wanted quality", fontsize=9)
    if right.lines:
        right.set_yscale("log")
        right.margins(0.12)
        low, high = right.get_ylim()
        ticks = [digit * 10.0**power for power in range(-8, 6) for digit in (1, 2, 5)]
        ticks = [tick for tick in ticks if low <= tick <= high]
        ticks = ticks[:: len(ticks) // 9 + 1] or [(low * high) ** 0.5]
        right.minorticks_off()
        right.set_yticks(ticks, map(duration, ticks))
        right.legend(fontsize=8, markerscale=0.6)
