"""The pipeline that follows a proposal from its cut to its six cities and its move."""

from typing import NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data

from hwhop.gateware.permutation.ring import after, before, move_layout, span
from hwhop.gateware.permutation.tables import Tables
from hwhop.gateware.permutation.timeline import Staged
from hwhop.gateware.select import delayed
from hwhop.spec.permutation.network import NEAR_BITS, SYMMETRIC_MOVES, Move


class Leg(NamedTuple):
    """A leg that the move would add (`sign` +1) or remove (−1)."""

    sign: int
    start: Staged
    end: Staged


class Proposal(NamedTuple):
    """`legs` are in the order in which they become known."""

    legs: list[Leg]
    allowed: Staged
    move: Staged


def add_proposals(
    m: Module, tables: Tables, cursor: data.View, last: Value, symmetric: Value
) -> Proposal:
    """A proposal may start in every clock, and each stage is one look-up.

    A shift replaces the legs ab, dc and fe by ac, de and fb. A reversal is the same with e = b.
    """

    def makes(move: Move) -> Value:
        """Whether this sweep makes moves of that kind. Asymmetric tours have only shifts."""
        turns = [turn for turn, made in enumerate(SYMMETRIC_MOVES) if made == move]
        return Mux(symmetric, cursor.turn.matches(*turns), move == Move.SHIFT)

    backward, shift = makes(Move.BACKWARD), Staged(m, "shift", makes(Move.SHIFT), 0)
    forward = Staged(m, "forward", makes(Move.FORWARD), 0)
    first_pick = Staged(m, "first_pick", cursor.random[:NEAR_BITS], 0)
    second_pick = Staged(m, "second_pick", cursor.random[NEAR_BITS : 2 * NEAR_BITS], 0)

    # a to f are cities, and i, j and k the cuts between ab, dc and fe. Each number is a stage.
    i, behind = Staged(m, "i", cursor.cut, 0), before(cursor.cut, last)
    a = Staged(m, "a", tables.city_at("a", Mux(backward, cursor.cut, behind)), 1)
    b = Staged(m, "b", tables.city_at("b", Mux(backward, behind, cursor.cut)), 1)
    c = Staged(m, "c", tables.near(a.at(1), first_pick.at(1)), 2)
    c_place = tables.place_of("c", c.at(2))
    d_place = Mux(forward.at(3), after(c_place, last), before(c_place, last))
    j = Staged(m, "j", Mux(forward.at(3), d_place, c_place), 3)
    d = Staged(m, "d", tables.city_at("d", d_place), 4)
    near_d = tables.near_again(d.at(4), second_pick.at(4))
    e = Staged(m, "e", Mux(shift.at(5), near_d, b.at(5)), 5)
    e_place = tables.place_of("e", near_d)
    k = Staged(m, "k", Mux(shift.at(6), e_place, j.at(6)), 6)
    f = Staged(m, "f", tables.city_at("f", before(e_place, last)), 7)

    reversible = (c.at(5) != a.at(5)) & (c.at(5) != b.at(5)) & (d.at(5) != a.at(5))
    cuts = [cut.at(7) for cut in (i, j, k)]
    rises = Cat(cuts[0] < cuts[1], cuts[1] < cuts[2], cuts[2] < cuts[0])
    # Three cuts are in order round the ring if exactly two of these hold.
    in_order = rises.matches("011", "101", "110")
    allowed = Mux(shift.at(7), in_order, Staged(m, "reversible", reversible, 5).at(7))
    legs = [(-1, a, b), (1, a, c), (-1, d, c), (1, d, e), (1, f, b), (-1, f, e)]
    move = _shortest_move(m, i, j, k, shift, last)
    return Proposal([Leg(*leg) for leg in legs], Staged(m, "allowed", allowed, 7), move)


def _shortest_move(
    m: Module, i: Staged, j: Staged, k: Staged, shift: Staged, last: Value
) -> Staged:
    """Of the stretches between the cuts, the longest stays where it is."""
    one, two, three = (
        delayed(m, span(start.at(7), end.at(7), last), name=f"stretch_{name}")
        for name, start, end in (("ij", i, j), ("jk", j, k), ("ki", k, i))
    )
    third_stays = delayed(m, (three >= one) & (three >= two))
    first_stays = delayed(m, one >= two)

    def chosen(name: str, *cuts: Staged) -> Signal:
        by_third, by_first, by_second = (cut.at(9) for cut in cuts)
        cut = Mux(third_stays, by_third, Mux(first_stays, by_first, by_second))
        return delayed(m, cut, name=name)

    move = Signal(move_layout(len(last)))
    m.d.comb += [
        move.shift.eq(shift.at(10)),
        move.first.eq(chosen("first_cut", i, j, k)),
        move.middle.eq(chosen("middle_cut", j, k, i)),
        move.last.eq(before(chosen("last_cut", k, i, j), last)),
    ]
    return Staged(m, "move", move.as_value(), 10)
