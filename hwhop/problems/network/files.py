"""A network of one's own: weights and biases, each as a file or an array."""

import os

import numpy as np
from numpy.typing import ArrayLike

from hwhop.formats.atomic import PathArgument
from hwhop.formats.tables import read_table
from hwhop.spec.errors import InputError
from hwhop.spec.network import MatrixLike, Network


def read_network(
    weights: PathArgument | MatrixLike,
    biases: PathArgument | ArrayLike | None = None,
    states: str = "bipolar",
) -> Network:
    bias_file = None
    if isinstance(biases, str | os.PathLike):
        bias_file, biases = biases, read_table(biases).values.ravel()
    if not isinstance(weights, str | os.PathLike):
        return Network(weights, biases, states)
    table = read_table(weights).square()
    if biases is not None and np.size(biases) != len(table.values):
        raise InputError(
            f"{np.size(biases)} biases for {len(table.values)} neurons; give one each", bias_file
        )
    try:
        return Network(table.values, biases, states)
    except InputError as error:
        faulty = ((table.values != table.values.T).any(axis=1)) | (table.values.diagonal() != 0)
        raise table.error(str(error), int(faulty.argmax())) from None
