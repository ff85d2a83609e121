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
"""What a board's UART, reset and LEDs add to the core."""
_DOUBT = 1.15
"""Logic is refused only this far past the device, since its estimate can be too high."""
_LARGEST_BOARD = "ulx3s-85f"
_SHALLOW = 16
"""A memory of no more words than this may not take a block RAM."""
_QUICK_LANES = 64
"""A design with more lanes is slow to elaborate, and is first judged by two smaller copies."""
_FEW_LANES = (16, 48)
"""The lanes of those copies."""
_SMALL_SIZE = 16
"""A size up to this is taken for a number of bits or the like, and is not scaled."""
_FALLBACK_CHOICES = 8
"""If no number of lanes fits with room to spare, the fewest lanes, this many choices, are tried."""
_SHRINK_STEPS = 8
_RAM_SHARE = 0.9
"""Leaves room, in a suggested design, for the memories that the host does not see."""


def _fabric(board: Board) -> Fabric:
    """The family's fabric, with this device's SPRAMs, and without DSP blocks if it has none."""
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
            choices[:_FALLBACK_CHOICES], key=lambda d: _least_rams(d, board)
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
    """What the design needs more of than the board has, in words; or None if it fits.

    `fill` is the share of the logic that it may use. The quick checks come first.
    """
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
    """Whether it fits with enough logic to spare for routing."""
    assert board.family is not None
    return not excess(design, board, board.family.routable_share)


def _least_rams(design: Design, board: Board) -> int:
    """A lower bound on block RAMs, without elaborating: the request buffer and host memories."""
    assert board.family is not None
    elsewhere = memories_in_spram(design, board)
    deep = [r for r in design.memories() if r.depth > _SHALLOW and r.name not in elsewhere]
    copies, place = design.memory_copies(), board.family.fabric.block_placement
    return 1 + sum(copies.get(r.name, 1) * place(r.width, r.depth).blocks for r in deep)


def _rough_luts(design: Design, board: Board) -> int:
    """The estimate's LUTs. For many lanes they are extrapolated from two scaled-down copies."""
    lanes = design.sizes.get("lanes", 0)
    if lanes <= _QUICK_LANES:
        return estimate(design, board).luts
    copies = [_scaled(design, few / lanes, few) for few in _FEW_LANES]
    luts = [estimate(copy, board).luts for copy in copies if copy]
    if len(luts) < len(_FEW_LANES):
        return estimate(design, board).luts
    slope = (luts[1] - luts[0]) / (_FEW_LANES[1] - _FEW_LANES[0])
    return round(luts[1] + slope * (lanes - _FEW_LANES[1]))


def _scaled(design: Design, factor: float, lanes: int) -> Design | None:
    """With all its large sizes scaled together, if that makes a valid design."""
    sizes = {name: max(1, round(size * factor)) for name, size in _large_sizes(design).items()}
    if "lanes" in design.sizes:
        sizes["lanes"] = lanes
    try:
        return _resized(design, **sizes)
    except InputError:
        return None


def _large_sizes(design: Design) -> dict[str, int]:
    """Those that count neurons and the like, rather than bits."""
    sizes = design.sizes.items()
    return {name: size for name, size in sizes if size > _SMALL_SIZE and name != "lanes"}


def _resized(design: Design, **sizes: int) -> Design:
    return type(design)(**design.sizes | sizes)


def _lane_variants(design: Design) -> list[Design]:
    return [_resized(design, lanes=lanes) for lanes in sorted(design.lane_choices())]


def _leading(items: Sequence[T], test: Callable[[T], bool]) -> Sequence[T]:
    """The items before the first that fails `test`, by bisection: all later ones must fail too."""
    return items[: bisect_left(items, True, key=lambda item: not test(item))]


def _most_lanes(choices: list[Design], board: Board) -> Design | None:
    """The last of `choices` that fits well, if any.

    Logic grows with lanes, so it can be bisected. Block RAMs go up and down with the padding of
    words, so each choice is checked for those.
    """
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
    """The flags for about the largest scaled-down design that fits with one lane."""
    assert board.capacity is not None
    rams = board.capacity.block_rams * _RAM_SHARE
    largest = max(_large_sizes(design).values(), default=1)

    def scaled(top: int) -> Design | None:
        return _scaled(design, top / largest, lanes=1)

    def has_rams(top: int) -> bool:
        return (smaller := scaled(top)) is None or _least_rams(smaller, board) <= rams

    # `top` is what the largest size shrinks to. Memory bounds it, and logic may bound it further.
    top = len(_leading(range(1, largest), has_rams))
    tops = sorted({top * step // _SHRINK_STEPS for step in range(1, _SHRINK_STEPS + 1)} - {0})
    candidates = [smaller for smaller in map(scaled, tops) if smaller]
    if candidates and _fits_well(candidates[-1], board):
        return _options(candidates[-1], design)
    fitting = _leading(candidates[:-1], lambda smaller: _fits_well(smaller, board))
    return _options(fitting[-1], design) if fitting else None


def _cures(design: Design, board: Board, lanes_given: bool) -> list[str]:
    """Flags that make it fit this board, and the largest board. Each has been estimated."""
    here = _fewer_lanes(design, board) if lanes_given else None
    here = here or _smaller_design(design, board)
    there, largest = None, board_named(_LARGEST_BOARD)
    if largest != board:
        if design.sizes.get("lanes", 0) <= _QUICK_LANES and _fits_well(design, largest):
            there = f"--board {largest.name}"
        elif not here and (smaller := _smaller_design(design, largest)):
            there = f"--board {largest.name} {smaller}"
    return [cure for cure in (here, there) if cure] or ["the smaller designs in boards/"]


def _options(wanted: Design, given: Design) -> str:
    """The flags that turn the design `given` into the one `wanted`."""
    changed = {name: size for name, size in wanted.sizes.items() if size != given.sizes[name]}
    return " ".join(f"--{name.replace('_', '-')} {size}" for name, size in changed.items())
