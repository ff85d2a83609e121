"""Finds the next neuron to flip."""

from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.select import delayed
from hwhop.spec.layout import ceil_div, index_bits

_GROUP_BITS = 5


class _Candidate(NamedTuple):
    found: Value
    details: Value
    """The neuron's state, then its index."""
    reachable: Value = None
    """For groups: low a clock earlier if nothing can be found."""


class Selector(wiring.Component):
    """A priority encoder in two clocks, over the order of ascending index XOR `key`.

    `found`, `index` and `was_on` follow the last clock's `unstable` if `use_unstable`, or its
    `snapshot` if `use_snapshot`; those two act a clock later. With nothing found, `index` is zero.

    `pick` moves `cursor` there, and from then on only later neurons count. If nothing was found,
    all count again. In the clock after `pick`, `chosen` is the neuron, one-hot.

    A wide array covers the die, and a path has time to cross it about once. So each group of
    neurons decodes its own winner and has its own copy of every control.
    """

    def __init__(self, neurons: int) -> None:
        self._neurons, bits = neurons, index_bits(neurons)
        super().__init__(
            {
                **{name: In(neurons) for name in ("unstable", "snapshot", "state")},
                **{name: In(1) for name in ("use_unstable", "use_snapshot", "pick")},
                "key": In(bits),
                "found": Out(1),
                "index": Out(bits),
                "was_on": Out(1),
                "cursor": Out(bits),
                "chosen": Out(neurons),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        low = min(_GROUP_BITS, len(self.key))
        size, groups = 1 << low, ceil_div(self._neurons, 1 << low)
        has_cursor, picked = Signal(), Signal(init=1)
        m.d.sync += picked.eq(self.pick)
        with m.If(self.pick):
            m.d.sync += [self.cursor.eq(self.index), has_cursor.eq(self.found)]

        winners = []
        for group, (at, after) in enumerate(_places(self.cursor[low:], self.key[low:])[:groups]):
            members = slice(group * size, (group + 1) * size)
            state = self.state[members]
            reachable = ~has_cursor | at | after
            use_unstable = delayed(m, reachable & self.use_unstable)
            use_snapshot = delayed(m, reachable & self.use_snapshot)
            allowed = Signal(len(state), name=f"allowed_{group}", reset_less=True)
            eligible = Signal(len(state), name=f"eligible_{group}")
            m.d.comb += eligible.eq(
                (self.unstable[members] & use_unstable.replicate(size) & allowed)
                | (self.snapshot[members] & use_snapshot.replicate(size) & allowed)
            )
            first = _first(m, list(map(_Candidate, eligible, state)), self.key[:low])
            found, details = delayed(m, first.found), delayed(m, first.details)
            winners.append(_Candidate(found, details, use_unstable | use_snapshot))

            won, places = _kept(m, has_cursor & at), _places(details[1:], self.key[:low])
            m.d.comb += self.chosen[members].eq(Cat(won & here for here, _ in places))
            with m.If(picked):
                m.d.sync += allowed.eq(Cat(~won | later for _, later in places))
        winner = _first(m, winners, self.key[low:])
        m.d.comb += [self.found.eq(winner.found), Cat(self.was_on, self.index).eq(winner.details)]
        return m


def _kept(m: Module, value: Value) -> Signal:
    """`value` on a wire that synthesis must keep.

    Synthesis does not know of long wires, and would otherwise trade depth here for area.
    """
    kept = Signal(len(value), attrs={"keep": 1})
    m.d.comb += kept.eq(value)
    return kept


def _first(m: Module, candidates: list[_Candidate], key: Value) -> _Candidate:
    """The first candidate that is found, in the order of ascending index XOR `key`.

    It is a tree of pairs. Each level adds a bit of the winner's index on top of its `details`.
    """
    for level, upper_first in enumerate(key):
        pairs = [candidates[at : at + 2] for at in range(0, len(candidates), 2)]
        candidates = []
        for lower, *rest in pairs:
            if not rest:
                candidates.append(lower._replace(details=Cat(lower.details, Const(0, 1))))
                continue
            upper, reachable = rest[0], None
            found = lower.found | upper.found
            if upper.reachable is None:
                take = upper.found & (upper_first | ~lower.found)
                details = Mux(take, upper.details, lower.details)
            else:
                # Between groups each node is one LUT. The gate keeps copies of the key distinct.
                own_key = delayed(m, upper_first & upper.reachable)
                take = _kept(m, upper.found & (own_key | ~lower.found))
                details = Mux(take, upper.details, lower.details)
                details = _kept(m, details) if len(pairs) > 1 else details
                found = _kept(m, found) if level % 2 else found
                reachable = lower.reachable | upper.reachable
            candidates.append(_Candidate(found, Cat(details, take), reachable))
    return candidates[0]


def _places(cursor: Value, key: Value) -> list[tuple[Value, Value]]:
    """For each index: whether the cursor is at it, and whether it comes after the cursor."""
    if not len(cursor):
        return [(Const(1, 1), Const(0, 1))]
    if len(cursor) == 1:
        return [(~cursor, cursor & key), (cursor, ~cursor & ~key)]
    half = len(cursor) // 2
    lows, highs = _places(cursor[:half], key[:half]), _places(cursor[half:], key[half:])
    return [(high & low, past | (high & later)) for high, past in highs for low, later in lows]
