"""A small design of every kind, for the tests of what serves all kinds."""

from hwhop.spec.kinds import KINDS, make_design

_SIZES = {
    "bipolar": {"neurons": 8, "weight_bits": 3, "lanes": 3},
    "sparse": {"neurons": 8, "edges": 16, "weight_bits": 3, "lanes": 3, "taps": 2},
    "graded": {"neurons": 5, "weight_bits": 6, "lanes": 2},
    "neighbourhood": {"rows": 4, "columns": 5, "weight_bits": 4},
    "cellular": {"rows": 4, "columns": 5},
    "logic": {"neurons": 6, "entries": 32},
    "genes": {"genes": 4, "regulators": 2},
    "permutation": {"cities": 6},
}
SMALL_DESIGNS = {kind: make_design(kind, **_SIZES[kind]) for kind in KINDS}
