"""A few 8 × 8 letters, for the demo and the report."""

import numpy as np

from hwhop.problems.recall.patterns import Signs, as_signs

LETTERS = "HOPFIELD"
_SHEET = """
##....## ..####.. #######. ######## .######. ######## ##...... ######..
##....## .######. ######## ######## .######. ######## ##...... #######.
##....## ###..### ##....## ##...... ...##... ##...... ##...... ##...###
######## ##....## ##....## ##...... ...##... ######.. ##...... ##....##
######## ##....## #######. ######.. ...##... ######.. ##...... ##....##
##....## ###..### ##...... ##...... ...##... ##...... ##...... ##...###
##....## .######. ##...... ##...... .######. ######## ######## #######.
##....## ..####.. ##...... ##...... .######. ######## ######## ######..
"""


def glyphs(letters: str = LETTERS) -> Signs:
    """One ±1 picture for each of `letters`, which are some of `LETTERS`."""
    sheet = np.array(list("".join(_SHEET.split()))).reshape(8, len(LETTERS), 8) == "#"
    return as_signs([sheet[:, LETTERS.index(letter)] for letter in letters])
