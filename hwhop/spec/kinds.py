"""The kinds of array, by the names that saved files, design files and cores hold."""

import importlib
from dataclasses import MISSING, dataclass, fields
from typing import Any, Literal, NamedTuple, cast

from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.job import AnyJob, FixedNetwork, Settings

KindName = Literal[
    "bipolar",
    "sparse",
    "graded",
    "neighbourhood",
    "cellular",
    "logic",
    "genes",
    "permutation",
]


class Homes(NamedTuple):
    """The modules that offer a kind's `KIND`, its model's `run` and its `ENGINE`."""

    spec: str
    model: str
    gateware: str


_HOMES: dict[KindName, Homes] = {
    "bipolar": Homes("hwhop.spec.bipolar", "hwhop.model.bipolar", "hwhop.gateware.bipolar"),
    "sparse": Homes("hwhop.spec.sparse", "hwhop.model.sparse", "hwhop.gateware.sparse"),
    "graded": Homes("hwhop.spec.graded", "hwhop.model.graded", "hwhop.gateware.graded"),
    "neighbourhood": Homes(
        "hwhop.spec.neighbourhood", "hwhop.model.neighbourhood", "hwhop.gateware.neighbourhood"
    ),
    "cellular": Homes("hwhop.spec.cellular", "hwhop.model.cellular", "hwhop.gateware.cellular"),
    "logic": Homes("hwhop.spec.logic", "hwhop.model.logic", "hwhop.gateware.logic"),
    "genes": Homes("hwhop.spec.genes", "hwhop.model.genes", "hwhop.gateware.genes"),
    "permutation": Homes(
        "hwhop.spec.permutation", "hwhop.model.permutation", "hwhop.gateware.permutation"
    ),
}
KINDS: tuple[str, ...] = tuple(_HOMES)


@dataclass(frozen=True)
class Kind:
    network: type[FixedNetwork]
    settings: type[Settings]
    design: type[Design]


def homes_of(name: str) -> Homes:
    require_choice("the kind of array", name, KINDS)
    return _HOMES[cast(KindName, name)]


def kind_named(name: str) -> Kind:
    kind: Kind = importlib.import_module(homes_of(name).spec).KIND
    return kind


def design_for(job: AnyJob, lanes: int | None = None) -> Design:
    """The smallest design that runs `job`."""
    return kind_named(job.network.kind).design.fitting(job, lanes)


def require_size_name(kind: str, name: str) -> None:
    known = [field.name for field in fields(kind_named(kind).design)]
    if name not in known:
        raise InputError(f"a {kind} design has no size {name!r}; it has {', '.join(known)}")


def make_design(kind: str = "bipolar", **sizes: Any) -> Design:
    """A design from the names of its sizes, such as `neurons=100, weight_bits=8`."""
    design = kind_named(kind).design
    for name in sizes:
        require_size_name(kind, name)
    needed = [field.name for field in fields(design) if field.default is MISSING]
    if missing := [name for name in needed if name not in sizes]:
        raise InputError(f"a {kind} design also needs {' and '.join(missing)}")
    return design(**sizes)


def require_fit(design: Design, job: AnyJob) -> None:
    if job.network.kind != design.kind:
        raise InputError(
            f"a {job.network.kind} network cannot run on a {design}; use a design of its kind"
        )
    design.check_fit(job)
