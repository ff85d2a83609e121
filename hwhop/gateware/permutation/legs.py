"""The copies of the distances, and the sum of a proposal's six legs."""

from amaranth import Cat, Module, Mux, Signal, Value, signed

from hwhop.gateware.engine import Engine
from hwhop.gateware.permutation.proposals import Leg
from hwhop.gateware.permutation.timeline import Staged
from hwhop.gateware.select import delayed
from hwhop.gateware.single_port import SinglePortMemory
from hwhop.spec.permutation import PermutationDesign

_READ_CLOCKS = 3
"""The RAM's own, and a register on each side of it, since it is spread over the chip."""


def add_change(
    m: Module, engine: Engine, design: PermutationDesign, legs: list[Leg], valid: list[Value]
) -> Staged:
    """A move's change in length. Its legs are read in turns, one in each lane.

    `valid[n]` says that there is a proposal at stage n.
    """
    turns = [legs[first : first + design.lanes] for first in range(0, len(legs), design.lanes)]
    # The earliest stage from which each turn finds its cities known.
    start = max(
        city.stage - number
        for number, turn in enumerate(turns)
        for leg in turn
        for city in (leg.start, leg.end)
    )
    host, region = engine.distances, design.memories()[0]
    write = delayed(m, host.write)
    write_data = delayed(m, host.write_data)
    distances = []
    for lane in range(design.lanes):
        address = host.address
        for stage, turn in enumerate(turns, start):
            leg = turn[lane]
            address = Mux(valid[stage], Cat(leg.end.at(stage), leg.start.at(stage)), address)
        memory = SinglePortMemory(region, engine.initial_words(region.name))
        m.submodules[f"distances_{lane}"] = memory
        m.d.comb += [
            memory.address.eq(delayed(m, address, name=f"leg_{lane}")),
            memory.write.eq(write),
            memory.write_data.eq(write_data),
        ]
        distances.append(delayed(m, memory.read_data, name=f"distance_{lane}"))
    m.d.comb += host.read_data.eq(distances[0])

    total: Value | int = 0
    for number, turn in enumerate(turns):
        terms = list(zip(turn, distances, strict=True))
        added = sum(distance for leg, distance in terms if leg.sign > 0)
        removed = sum(distance for leg, distance in terms if leg.sign < 0)
        subtotal = Signal(signed(design.change_bits), name=f"subtotal_{number}", reset_less=True)
        m.d.sync += subtotal.eq(total + added - removed)
        total = subtotal
    return Staged(m, "change", total, start + len(turns) + _READ_CLOCKS)
