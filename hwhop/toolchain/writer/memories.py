"""Memories, in the form from which every synthesis tool infers RAM."""

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby

from amaranth.hdl import Shape, Value
from amaranth.hdl._mem import MemoryInstance

from hwhop.toolchain.writer.names import Names
from hwhop.toolchain.writer.terms import Literal, Term, span

_WORDS_A_LOOP = 128
"""Yosys reads one `initial` block in a time that grows with the square of its length."""
_FEWEST_IN_A_LOOP = 4


def attributes(values: Mapping[str, object]) -> str:
    pairs = [f'{k} = "{v}"' if isinstance(v, str) else f"{k} = {v}" for k, v in values.items()]
    return f"(* {', '.join(pairs)} *) " if pairs else ""


def memory_lines(
    name: str, memory: MemoryInstance, clock: Term, term: Callable[[Value], Term]
) -> Iterator[str]:
    width, depth = Shape.cast(memory._data.shape).width, memory._data.depth
    yield f"{attributes(memory._attrs)}reg {span(width)}{name} [0:{depth - 1}];"

    def clocked(enable: Value, statement: str) -> Iterator[str]:
        test = term(enable)
        yield f"always @(posedge {clock})"
        yield f"  {statement}" if test == Literal(1, 1) else f"  if ({test}) {statement}"

    for port in memory._write_ports:
        step = port._granularity
        for low, enable in zip(range(0, width, step), port._en, strict=True):
            part = f"[{low + step - 1}:{low}]" if step < width else ""
            data = term(port._data[low : low + step])
            yield from clocked(enable, f"{name}[{term(port._addr)}]{part} <= {data};")
    for port in memory._read_ports:
        if port._transparent_for:
            raise NotImplementedError(f"{name} has a transparent port, which not all RAMs can be")
        data, word = term(port._data), f"{name}[{term(port._addr)}]"
        if port._domain == "comb":
            yield f"assign {data} = {word};"
        else:
            yield from clocked(port._en, f"{data} <= {word};")


def content_lines(name: str, memory: MemoryInstance, names: Names) -> Iterator[str]:
    """The words at power-up."""
    width, first = Shape.cast(memory._data.shape).width, 0
    for word, run in groupby(word % (1 << width) for word in memory._data.init._raw):
        addresses, value = range(first, first + len(list(run))), f"{width}'h{word:x}"
        first = addresses.stop
        if word or len(addresses) < _FEWEST_IN_A_LOOP:
            yield from (f"initial {name}[{address}] = {value};" for address in addresses)
            continue
        for low in addresses[::_WORDS_A_LOOP]:
            high = min(low + _WORDS_A_LOOP, addresses.stop)
            yield f"initial begin : {names.fresh(f'clear_{name}')}"
            yield "  integer at_;"
            yield f"  for (at_ = {low}; at_ < {high}; at_ = at_ + 1) {name}[at_] = {value};"
            yield "end"
