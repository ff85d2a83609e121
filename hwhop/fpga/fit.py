"""Whether a design fits a board, and with how many lanes, before any synthesis."""

import logging
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from hwhop.fpga.area.fabric import RESOURCE_NAMES, Fabric, Usage
from hwhop.fpga.area.netlist import estimate_usage
from hwhop.fpga.boards import Board, board_named
from hwhop.gateware.core import Core
from hwhop.gateware.engine import Contents
from hwhop.gateware.interfaces import core_for
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.interface import Interface

T = TypeVar("T")

log = logging.getLogger("hwhop")

_SHELL_LUTS, _SHELL_FLIP_FLOPS = 110, 75
_DOUBT = 1.15
"""Logic is refused only this far past the device, since its estimate can be too high."""
_LARGEST_BOARD = "ulx3s-85f"
_SHALLOW = 16
_QUICK_LANES = 64
_FEW_LANES = (16, 48)
_SHRINK_STEPS = 8
_RAM_SHARE = 0.9
"""Leaves room, in a suggested design, for the memories that the host does not see."""


def _fabric(board: Board) -> Fabric:
    """The family's, as far as this device has it."""
    if board.family is None:
        raise InputError(f"hwhop has no estimate for the {board.name}'s FPGA; choose another board")
    if board.capacity is None:
        return board.family.fabric
    fabric = replace(board.family.fabric, sprams=board.capacity.sprams)
    return fabric if board.capacity.dsps else replace(fabric, multiplier=None)


def memories_in_spram(design: Design, board: Board) -> list[str]:
    return [
        region.name
        for region in design.memories()
        if board.family
        and region.name in design.single_port_memories()
        and _fabric(board).sprams_for(region.width, region.depth)
    ]


@lru_cache(maxsize=256)
def estimate(design: Design, board: Board) -> Usage:
    """The whole top level, as place and route would count it."""
    core = Core(design)
    streams = (core.rx.payload, core.rx.valid, core.tx.payload, core.tx.valid, core.tx.ready)
    usage = estimate_usage(core, (*streams, core.busy), _fabric(board))
    return replace(
        usage, luts=usage.luts + _SHELL_LUTS, flip_flops=usage.flip_flops + _SHELL_FLIP_FLOPS
    )


def estimate_alone(
    design: Design, board: Board, interface: Interface, contents: Contents | None
) -> Usage:
    """A stream or register core, as it would be in someone's own design."""
    core = core_for(design, interface, contents)
    ports = [getattr(core, name) for name in core.signature.members if "trace" not in name]
    return estimate_usage(core, ports, _fabric(board))


def fitted(design: Design, board: Board, *, choose_lanes: bool) -> Design:
    """`design`, with the most lanes that fit if asked; or a refusal that says what would fit."""
    if board.capacity is None:
        return design
    if choose_lanes and (choices := _lane_variants(design)):
        design = _most_lanes(choices, board) or min(
            choices[:8], key=lambda d: _least_rams(d, board)
        )
        if not excess(design, board):
            log.info("using %d lanes, the most that fit", design.sizes["lanes"])
    if shortage := excess(design, board):
        raise InputError(
            f"the {design} does not fit the {board.name}: it needs {shortage}. "
            f"What would fit: {'; or '.join(_cures(design, board, not choose_lanes))}"
        )
    return design


def excess(design: Design, board: Board, fill: float = _DOUBT) -> str | None:
    """The resource that runs out, if any. What is quick to work out is tried first."""
    assert board.capacity is not None
    if (rams := _least_rams(design, board)) > board.capacity.block_rams:
        return f"at least {rams:,} block RAMs, and there are {board.capacity.block_rams:,}"
    if (luts := _rough_luts(design, board)) > _DOUBT * board.capacity.luts:
        return f"about {luts:,} LUTs, and there are {board.capacity.luts:,}"
    usage = estimate(design, board)
    for name, label in RESOURCE_NAMES.items():
        needed, available = getattr(usage, name), getattr(board.capacity, name)
        is_logic = name in ("luts", "flip_flops")
        if needed > available * (fill if is_logic else 1):
            return f"{'about ' if is_logic else ''}{needed:,} {label}, and there are {available:,}"
    return None


def _fits_well(design: Design, board: Board) -> bool:
    assert board.family is not None
    return not excess(design, board, board.family.routable_share)


def _least_rams(design: Design, board: Board) -> int:
    """The request buffer and the host's memories, which are known without elaborating."""
    assert board.family is not None
    elsewhere = memories_in_spram(design, board)
    deep = [r for r in design.memories() if r.depth > _SHALLOW and r.name not in elsewhere]
    copies, place = design.memory_copies(), board.family.fabric.block_placement
    return 1 + sum(copies.get(r.name, 1) * place(r.width, r.depth).blocks for r in deep)


def _rough_luts(design: Design, board: Board) -> int:
    """Many lanes are slow to elaborate, so two scaled-down copies stand in for them."""
    lanes = design.sizes.get("lanes", 0)
    copies = [_scaled(design, few / lanes, few) for few in _FEW_LANES if lanes > _QUICK_LANES]
    luts = [estimate(copy, board).luts for copy in copies if copy]
    if len(luts) < len(_FEW_LANES):
        return estimate(design, board).luts
    slope = (luts[1] - luts[0]) / (_FEW_LANES[1] - _FEW_LANES[0])
    return round(luts[1] + slope * (lanes - _FEW_LANES[1]))


def _scaled(design: Design, factor: float, lanes: int) -> Design | None:
    """With all its large sizes scaled together, if that makes a valid design."""
    sizes = {name: max(1, round(size * factor)) for name, size in _large_sizes(design).items()}
    try:
        return _resized(design, **sizes, **({"lanes": lanes} if "lanes" in design.sizes else {}))
    except InputError:
        return None


def _large_sizes(design: Design) -> dict[str, int]:
    """Those that count neurons and the like, rather than bits."""
    return {name: size for name, size in design.sizes.items() if size > 16 and name != "lanes"}


def _resized(design: Design, **sizes: int) -> Design:
    return type(design)(**design.sizes | sizes)


def _lane_variants(design: Design) -> list[Design]:
    return [_resized(design, lanes=lanes) for lanes in sorted(design.lane_choices())]


def _leading(items: Sequence[T], test: Callable[[T], bool]) -> Sequence[T]:
    """The items up to the first that fails a test which all later ones fail too."""
    return items[: bisect_left(items, True, key=lambda item: not test(item))]


def _most_lanes(choices: list[Design], board: Board) -> Design | None:
    """Logic grows with lanes, while block RAMs go up and down with the padding of words."""
    assert board.capacity is not None and board.family is not None
    capacity, most_luts = board.capacity, board.capacity.luts * board.family.routable_share

    def has_logic(design: Design) -> bool:
        if design.sizes["lanes"] <= _QUICK_LANES and estimate(design, board).dsps > capacity.dsps:
            return False
        return _rough_luts(design, board) <= most_luts

    roomy = [design for design in choices if _least_rams(design, board) <= capacity.block_rams]
    return next((d for d in reversed(_leading(roomy, has_logic)) if _fits_well(d, board)), None)


def _fewer_lanes(design: Design, board: Board) -> str | None:
    fewer = [d for d in _lane_variants(design) if d.sizes["lanes"] < design.sizes["lanes"]]
    best = _most_lanes(fewer, board)
    return _options(best, design) if best else None


def _smaller_design(design: Design, board: Board) -> str | None:
    """About the largest that fits with one lane."""
    assert board.capacity is not None
    rams = board.capacity.block_rams * _RAM_SHARE
    largest = max(_large_sizes(design).values(), default=1)

    def scaled(top: int) -> Design | None:
        return _scaled(design, top / largest, lanes=1)

    def has_rams(top: int) -> bool:
        return (smaller := scaled(top)) is None or _least_rams(smaller, board) <= rams

    top = len(_leading(range(1, largest), has_rams))
    tops = sorted({top * step // _SHRINK_STEPS for step in range(1, _SHRINK_STEPS + 1)} - {0})
    candidates = [smaller for smaller in map(scaled, tops) if smaller]
    if candidates and _fits_well(candidates[-1], board):
        return _options(candidates[-1], design)
    fitting = _leading(candidates[:-1], lambda smaller: _fits_well(smaller, board))
    return _options(fitting[-1], design) if fitting else None


def _cures(design: Design, board: Board, lanes_given: bool) -> list[str]:
    """Options that make it fit, each of which has been tried."""
    here = (lanes_given and _fewer_lanes(design, board)) or _smaller_design(design, board)
    there, largest = None, board_named(_LARGEST_BOARD)
    if largest != board:
        if design.sizes.get("lanes", 0) <= _QUICK_LANES and _fits_well(design, largest):
            there = f"--board {largest.name}"
        elif not here and (smaller := _smaller_design(design, largest)):
            there = f"--board {largest.name} {smaller}"
    return [cure for cure in (here, there) if cure] or ["the smaller designs in boards/"]


def _options(wanted: Design, given: Design) -> str:
    changed = {name: size for name, size in wanted.sizes.items() if size != given.sizes[name]}
    return " ".join(f"--{name.replace('_', '-')} {size}" for name, size in changed.items())
