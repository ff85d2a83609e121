"""Wide multiplexers, split so that they do not set the clock rate."""

from collections.abc import Sequence

from amaranth import Module, Mux, Signal, Value, tracer

from hwhop.spec.layout import ceil_div, index_bits

SELECT_LATENCY = 2
_FIRST_STAGE_BITS = 4
_MANY_BITS = 1536
"""Designs this wide need a large FPGA, where flip-flops are spare and LUTs are not."""


def select(items: Sequence[Value], index: Value) -> Value:
    """`items[index]` as a tree of 2:1 multiplexers. An index past the end gives some item."""
    for bit in index[: index_bits(len(items))]:
        pairs = [items[at : at + 2] for at in range(0, len(items), 2)]
        items = [Mux(bit, pair[1], pair[0]) if len(pair) == 2 else pair[0] for pair in pairs]
    return items[0]


def delayed(
    m: Module, value: Value, clocks: int = 1, *, reset_less: bool = True, name: str | None = None
) -> Signal:
    """`value` as it was `clocks` clocks ago.

    By default the register is named after the caller's variable, or else after what it delays.
    """
    name = name or tracer.get_var_name(default="$delayed")
    for left in reversed(range(clocks)):
        label = f"{name}_early" if left else name
        register = Signal(value.shape(), name=label, reset_less=reset_less)
        m.d.sync += register.eq(value)
        value = register
    return value


def pipelined_select(
    m: Module,
    items: Sequence[Value],
    index: Value,
    one_hot: Value | None = None,
    *,
    name: str | None = None,
) -> Value:
    """`items[index]` as both were `SELECT_LATENCY` clocks ago. Give `one_hot` if it is at hand."""
    name = name or tracer.get_var_name(default="selected")
    if sum(map(len, items)) > _MANY_BITS:
        index = index[: index_bits(len(items))]
        decoded = [index == number for number in range(len(items))]
        return _gated_select(m, items, decoded if one_hot is None else list(one_hot), name)
    size = 1 << _FIRST_STAGE_BITS
    groups = [
        delayed(m, select(items[at : at + size], index), name=f"{name}_group")
        for at in range(0, len(items), size)
    ]
    if len(groups) == 1:
        return delayed(m, groups[0], name=name)
    group = delayed(m, index[_FIRST_STAGE_BITS:], name=f"{name}_group_number")
    return delayed(m, select(groups, group), name=name)


def _gated_select(m: Module, items: Sequence[Value], one_hot: Sequence[Value], name: str) -> Value:
    """Flip-flops' resets do the selecting, so only an OR tree takes LUTs: under half as many."""
    gated = [
        delayed(m, Mux(chosen, item, 0), name=f"{name}_gated")
        for item, chosen in zip(items, one_hot, strict=True)
    ]
    size = ceil_div(len(gated), 4)
    quarters = [_any(gated[at : at + size]) for at in range(0, len(gated), size)]
    return _any([delayed(m, quarter, name=f"{name}_quarter") for quarter in quarters])


def _any(items: Sequence[Value]) -> Value:
    """The bitwise OR of `items`, as a balanced tree."""
    half = len(items) // 2
    return _any(items[:half]) | _any(items[half:]) if half else items[0]
