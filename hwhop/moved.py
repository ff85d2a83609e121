"""Keeps the module names that released examples and records import."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "hwhop.analysis.groups": "hwhop.studies.analysis.groups",
    "hwhop.flow.compare": "hwhop.verification.compare",
    "hwhop.flow.simulate": "hwhop.backends.rtl",
    "hwhop.flow.verilog": "hwhop.toolchain.verilog",
    "hwhop.host.driver": "hwhop.backends.driver",
}
_PACKAGES = {name.rpartition(".")[0] for name in MOVED}


class _Importer:
    """Gives today's module for an old name, and an empty package for its old parent."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED and name not in _PACKAGES:
            return None
        return ModuleSpec(name, self, is_package=name in _PACKAGES)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.append(_Importer())
