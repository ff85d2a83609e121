"""A network of one's own: a table of weights and, in another file, the biases."""

from hwhop.formats.atomic import PathArgument
from hwhop.formats.tables import read_table
from hwhop.spec.errors import InputError
from hwhop.spec.network import Network


def read_network(
    path: PathArgument, biases: PathArgument | None = None, states: str = "bipolar"
) -> Network:
    table = read_table(path).square()
    values = None if biases is None else read_table(biases).values.ravel()
    if values is not None and len(values) != len(table.values):
        raise InputError(
            f"{len(values)} biases for {len(table.values)} neurons; give one each", biases
        )
    try:
        return Network(table.values, values, states)
    except InputError as error:
        faulty = ((table.values != table.values.T).any(axis=1)) | (table.values.diagonal() != 0)
        raise table.error(str(error), int(faulty.argmax())) from None
