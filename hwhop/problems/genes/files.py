"""Gene networks from files of either form."""

import re

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import read_text
from hwhop.problems.genes.bnet import HEADER, parse_bnet
from hwhop.problems.genes.rules import GeneRules
from hwhop.problems.genes.truth_tables import parse_truth_tables
from hwhop.spec.errors import InputError

MAX_BYTES = 20 << 20

_COMMENT = re.compile("#.*")
# Two or more outputs at the end of a row, a row of truth values alone, or the usual header.
_TABLE_ROW = re.compile(
    r'[,;|\t" ][01]{2,}+[,;|\t" ]*+$'
    r'|^(?:[,;|\t" ]*+(?:[01]|true|false)\b){2,}+[,;|\t" ]*+$'
    r"|^(?:\W{0,9}(?:gene|regulators|outputs)\b){3}",
    re.IGNORECASE | re.MULTILINE,
)


def read_gene_network(path: PathArgument) -> GeneRules:
    """BoolNet rules or truth tables, told apart by their content."""
    text = read_text(path, MAX_BYTES)
    if text.lstrip().startswith("<"):
        raise InputError("SBML and other XML are not read; export the model as .bnet", path)
    tabular = not HEADER.search(text) and _TABLE_ROW.search(_COMMENT.sub("", text))
    try:
        return parse_truth_tables(text, path) if tabular else parse_bnet(text, path)
    except InputError as error:
        raise (error if error.path else InputError(str(error), path)) from None
