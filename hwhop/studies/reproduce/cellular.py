"""Cellular networks: the eight templates beside plain definitions of what each should do."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hwhop.problems.cellular.api import cellular
from hwhop.problems.cellular.problem import cellular_task
from hwhop.problems.cellular.templates import TEMPLATES
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, Sample, Topic

Image = NDArray[np.bool_]
_SQUARE = np.ones((3, 3), int)


def _runs_at_the_right(image: Image) -> Image:
    runs = (np.diff(image.astype(int), prepend=0) == 1).sum(axis=1, keepdims=True)
    from_right = np.arange(image.shape[1])[::-1]
    return np.asarray((from_right % 2 == 0) & (from_right < 2 * runs))


def _outvoted(image: Image) -> Image:
    """All at once, again and again. In dense noise the network's races end otherwise."""
    signs, cross = np.where(image, 1, -1), [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    for _ in range(max(image.shape)):
        losing = signs * ndimage.correlate(signs, cross, mode="constant") < -1
        if not losing.any():
            break
        signs[losing] *= -1
    return signs > 0


DEFINITIONS: dict[str, tuple[str, Callable[[Image], Image]]] = {
    "edge": (
        "keeps the black pixels that touch a white one",
        lambda image: image & ~ndimage.binary_erosion(image, _SQUARE),
    ),
    "corner": (
        "keeps the black pixels with at most three black neighbours",
        lambda image: image & (ndimage.correlate(image * 1, _SQUARE, mode="constant") <= 4),
    ),
    "hole-fill": ("fills enclosed white areas", ndimage.binary_fill_holes),
    "components": ("leaves a pixel at the right for each run in a row", _runs_at_the_right),
    "shadow": (
        "blackens everything to the left of a black pixel",
        lambda image: np.logical_or.accumulate(image[:, ::-1], axis=1)[:, ::-1],
    ),
    "denoise": ("flips the pixels that their four neighbours outvote by two", _outvoted),
    "dilate": ("grows black by a cross", ndimage.binary_dilation),
    "erode": ("shrinks black by a cross", ndimage.binary_erosion),
}


def shapes(rng: np.random.Generator) -> Image:
    """A ring and a block, with specks that stand apart from each other and from any edge."""
    y, x = np.indices((30, 40))
    image = (np.abs(np.hypot(y - 14, x - 13) - 8) < 2.6) | ((abs(y - 17) < 7) & (abs(x - 31) < 5))
    plain = ndimage.minimum_filter(image, 3) == ndimage.maximum_filter(image, 3)
    return np.asarray(image ^ (plain & (y % 3 == 1) & (x % 3 == 1) & (rng.random(y.shape) < 0.15)))


def study() -> Topic:
    rng = np.random.default_rng(0)
    drawn = [shapes(rng) for _ in range(5)]
    noise = [rng.random(drawn[0].shape) < share for share in np.linspace(0.1, 0.9, 15)]

    def wrong(name: str, images: list[Image], **changes: Any) -> int:
        expected = DEFINITIONS[name][1]
        found = (cellular(name, image, **changes).state > 0 for image in images)
        return int(
            np.sum([got != expected(image) for got, image in zip(found, images, strict=True)])
        )

    findings = []
    for name, (effect, _) in DEFINITIONS.items():
        images = drawn if name == "denoise" else drawn + noise
        count = wrong(name, images) + wrong(name, images, step=0.125)
        measured = f"{count} of {2 * np.size(images):,} pixels differ"
        findings.append(Finding(f"{name} {effect}", INDEPENDENT, "0 differ", measured, count == 0))
    for name in ("hole-fill", "components"):
        count = wrong(name, noise, boundary=0, step=0.125)
        measured = f"{count:,} of {np.size(noise):,} pixels differ"
        claim = f"{name} goes wrong with a boundary of 0"
        findings.append(Finding(claim, INDEPENDENT, "some differ", measured, count > 0))
    pictures = {"input": drawn[0]} | {name: cellular(name, drawn[0]).image for name in TEMPLATES}
    return Topic(
        "Cellular networks",
        "Chua and Yang's equation in fixed point, on drawn shapes and random images, at each "
        "template's own Euler step and at 1/8. Results are compared with scipy.ndimage or a plain "
        "definition. Denoising has none for dense noise, so it gets the drawn shapes only.",
        findings,
        [Plot("The eight templates on one image.", partial(_plot, pictures))],
        samples=[Sample("hole-fill, 30 × 40", cellular_task(TEMPLATES["hole-fill"], drawn[0]).job)],
    )


def _plot(pictures: dict[str, Any], figure: Any) -> None:
    figure.set_size_inches(8, 3)
    for number, (name, picture) in enumerate(pictures.items(), 1):
        axes = figure.add_subplot(2, 5, number, xticks=[], yticks=[])
        axes.imshow(picture, cmap="binary", vmin=0, vmax=1)
        axes.set_title(name, fontsize=9)
