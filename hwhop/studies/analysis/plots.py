"""Plots of basins and of recall curves."""

from typing import Any

from hwhop.studies.analysis.curves import Point

_KIND_COLOURS = {
    "pattern": "tab:blue",
    "negative": "tab:cyan",
    "mixture": "tab:orange",
    "spurious": "tab:red",
    "fixed point": "tab:blue",
    "2-cycle": "tab:gray",
}
_MOST_BARS = 60


def draw_basins(axes: Any, attractors: list[dict[str, Any]]) -> None:
    shown = attractors[:_MOST_BARS]
    for kind, colour in _KIND_COLOURS.items():
        if places := [place for place, entry in enumerate(shown) if entry["kind"] == kind]:
            axes.bar(places, [shown[place]["basin"] for place in places], color=colour, label=kind)
    axes.set(xlabel="attractors, largest first", ylabel="states in the basin", xticks=[])
    if shown:
        axes.legend(fontsize=8)


def draw_curve(axes: Any, axis: str, points: list[Point]) -> None:
    """`axis` is "patterns" or "flipped"."""
    along = [getattr(point, axis) for point in points]
    axes.plot(along, [point.recalled for point in points], "o-", label="recalled exactly")
    axes.plot(along, [p.first_step_errors for p in points], "s", label="wrong bits after one step")
    axes.plot(along, [p.hebb_theory for p in points], "k--", label="theory for Hebb's rule")
    xlabel = "random patterns stored" if axis == "patterns" else "bits flipped in the cue"
    axes.set(xlabel=xlabel, ylabel="share", ylim=(-0.03, 1.03))
    axes.legend(fontsize=8)


def plot_analysis(
    figure: Any, attractors: list[dict[str, Any]], curves: dict[str, list[Point]]
) -> None:
    figure.set_size_inches(4.2 * (1 + len(curves)), 3.4)
    first, *others = figure.subplots(1, 1 + len(curves), squeeze=False)[0]
    draw_basins(first, attractors)
    for axes, (axis, points) in zip(others, curves.items(), strict=True):
        draw_curve(axes, axis, points)
