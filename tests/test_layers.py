"""Which layer may import which. Above all, the model and the gateware never meet."""

import ast
from pathlib import Path

import hwhop

PACKAGE = Path(hwhop.__file__).parent
ABOVE = {
    "spec": [],
    "moved": [],
    "catalogue": ["spec"],
    "model": ["spec"],
    "gateware": ["spec"],
    "formats": ["spec"],
    "toolchain": ["gateware", "formats"],
    "backends": ["model", "toolchain"],
    "problems": ["backends", "catalogue"],
    "sampler": ["problems"],
    "designs": ["problems"],
    "verification": ["designs"],
    "export": ["verification"],
    "fpga": ["designs"],
    "studies": ["verification", "fpga"],
    "doctor": ["fpga"],
    "cli": ["designs"],
}


def may_import(layer):
    return {layer}.union(*map(may_import, ABOVE[layer]))


def imported_layers(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            paths = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (path[1] for path in paths if path[0] == "hwhop" and path[1:])


def test_imports_point_downwards():
    wrong = []
    for file in PACKAGE.rglob("*.py"):
        layer = file.relative_to(PACKAGE).with_suffix("").parts[0]
        if not layer.startswith("__"):
            forbidden = set(imported_layers(file)) - may_import(layer)
            wrong += [f"{file.relative_to(PACKAGE)} imports {name}" for name in forbidden]
    assert wrong == []
