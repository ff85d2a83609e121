"""Draws the README's picture from runs on the simulated Verilog: python docs/picture.py"""

from pathlib import Path
from typing import Any

import hwhop
from hwhop.formats.figures import save_plot
from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.patterns import with_noise
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.drawing import draw_tour


def draw(figure: Any) -> None:
    letters = glyphs("HOPFIELD")
    cues = with_noise(letters.reshape(len(letters), -1), 0.15, 0).reshape(letters.shape)
    recalled = hwhop.recall(letters, cues, backend="rtl").states
    figure.set_size_inches(9, 2)
    grid = figure.add_gridspec(2, len(letters) + 3)
    for row, (label, pictures) in enumerate({"cue": cues, "recalled": recalled}.items()):
        for column, picture in enumerate(pictures):
            axes = figure.add_subplot(grid[row, column], xticks=[], yticks=[])
            axes.imshow(picture, cmap="binary")
            axes.set_ylabel("" if column else label)
    tour = hwhop.tsp(CLASSIC_TEN, runs=16, backend="rtl").tour
    axes = figure.add_subplot(grid[:, len(letters) :], xticks=[], yticks=[])
    draw_tour(axes, Cities.from_array(CLASSIC_TEN), [city - 1 for city in tour])
    axes.margins(0.12)


if __name__ == "__main__":
    save_plot(draw, Path(__file__).with_name("picture.png"))
