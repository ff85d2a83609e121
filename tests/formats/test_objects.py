import networkx as nx
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import hwhop
from hwhop.formats.objects import real_array
from hwhop.spec.errors import InputError

HIDDEN = np.ma.array([[1, 2], [3, 4]], mask=[[0, 0], [1, 0]])


@pytest.mark.parametrize(
    "value", [[[1, 2]], ((1, 2),), np.ma.array([[1, 2]]), pd.DataFrame([[1, 2]])]
)
def test_arrays_and_their_like(value):
    assert real_array(value, "it", "an array").tolist() == [[1, 2]]


@pytest.mark.parametrize(
    "value",
    [
        nx.grid_2d_graph(2, 2),
        {1: 2},
        {1, 2},
        None,
        3,
        b"12",
        [[1], [1, 2]],
        [1j],
        [["a"]],
        iter([1]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_anything_else_is_told_what_is_taken(value):
    with pytest.raises(InputError, match="an array"):
        real_array(value, "it", "an array")


@pytest.mark.parametrize("value", [HIDDEN, list(HIDDEN)])
def test_a_masked_entry_is_never_used(value):
    with pytest.raises(InputError, match=r"element \[1, 0\] of it is masked"):
        real_array(value, "it", "an array")
    np.testing.assert_array_equal(real_array(value, "it", "", unknowns=True), [[1, 2], [np.nan, 4]])


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "RGBA"])
def test_a_pillow_image_gives_what_its_file_gives(mode, examples, tmp_path):
    Image.open(examples / "letters" / "H.pbm").convert(mode).save(path := tmp_path / "h.png")
    from_file, from_object = (hwhop.cellular("edge", image) for image in (path, Image.open(path)))
    np.testing.assert_array_equal(from_object.image, from_file.image)
