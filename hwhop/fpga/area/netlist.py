"""Walks an Amaranth netlist back from its outputs, so that unused logic counts for nothing."""

import gc
import sys
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from amaranth import Fragment
from amaranth.hdl import _ir, _nir

from hwhop.fpga.area.fabric import Fabric, Usage
from hwhop.fpga.area.gates import FALSE, TRUE
from hwhop.fpga.area.tally import Tally, Word
from hwhop.gateware import single_port

_FRAMES_PER_NET = 4


def estimate_usage(component: Any, ports: Sequence[Any], fabric: Fabric) -> Usage:
    """`ports` are the signals of `component` that are connected."""
    limit, collecting = sys.getrecursionlimit(), gc.isenabled()
    gc.disable()  # the collector would take over half the time, and free little
    try:
        netlist = _ir.build_netlist(Fragment.get(component, None), ports)
        # Amaranth has just followed the same paths with one frame for each net.
        sys.setrecursionlimit(limit * (_FRAMES_PER_NET + 1))
        return _Walk(netlist, fabric).usage()
    finally:
        sys.setrecursionlimit(limit)
        if collecting:
            gc.enable()


class _Walk:
    def __init__(self, netlist: Any, fabric: Fabric) -> None:
        self._cells = netlist.cells
        self._tally = Tally(fabric)
        self._gates = self._tally.gates
        self._literals: dict[int, int] = {0: FALSE, 1: TRUE}
        self._registers: list[Any] = []
        self._read_ports: dict[int, dict[int, Any]] = defaultdict(dict)
        self._unvisited = [net for value in netlist.top.ports_o.values() for net in value]

    def usage(self) -> Usage:
        while self._unvisited or self._registers:
            if self._registers:
                self._add_register(self._registers.pop())
            else:
                self._tally.outputs.append(self._literal(self._unvisited.pop()))
        for index, ports in self._read_ports.items():
            memory = self._cells[index]
            clocked = [isinstance(port, _nir.SyncReadPort) for port in ports.values()]
            block = memory.attributes.get("ram_style") == "block"
            if single_port.ATTRIBUTE in memory.attributes:
                self._tally.add_single_port_memory(memory.width, memory.depth)
            else:
                self._tally.add_memory(memory.width, memory.depth, clocked, block)
        return self._tally.usage()

    def _word(self, value: Any) -> Word:
        return tuple([self._literal(net) for net in value])

    def _literal(self, net: Any) -> int:
        """The net as a literal of `Gates`. The logic behind it is added when it is first met."""
        if net not in self._literals:
            self._literals[net] = self._lowered(net, self._cells[net.cell], net.bit)
        return self._literals[net]

    def _lowered(self, net: Any, cell: Any, bit: int) -> int:
        gates = self._gates
        match cell:
            case _nir.AssignmentList() | _nir.Operator(operator="m"):
                default, choices = self._choices(net)
                result = self._literal(default)
                for select, value in choices:
                    result = gates.mux(select, self._literal(value), result)
                return result
            case _nir.Operator():
                return self._operator(cell.operator, cell.inputs, bit)
            case _nir.Matches():
                return gates.any([self._matches(cell.value, text) for text in cell.patterns])
            case _nir.PriorityMatch():
                chosen = gates.both(self._literal(cell.en), self._literal(cell.inputs[bit]))
                return gates.both(chosen, gates.any(self._word(self._rivals(cell, bit))) ^ 1)
            case _nir.Part():
                fill = cell.value[-1] if cell.value_signed else 0
                return self._selected(cell.value[bit :: cell.stride], cell.offset, fill)
            case _nir.FlipFlop():
                self._registers.append(net)
            case _nir.SyncReadPort() | _nir.AsyncReadPort():
                self._visit_memory(net.cell, cell)
        return gates.source()

    def _operator(self, operator: str, inputs: Any, bit: int) -> int:
        gates, tally = self._gates, self._tally
        bitwise = {"&": gates.both, "|": gates.either, "^": gates.differ}
        if operator in bitwise:
            return bitwise[operator](self._literal(inputs[0][bit]), self._literal(inputs[1][bit]))
        match operator:
            case "~":
                return self._literal(inputs[0][bit]) ^ 1
            case "<<":
                return self._selected(inputs[0][bit::-1], inputs[1], 0)
            case "u>>" | "s>>":
                fill = inputs[0][-1] if operator == "s>>" else 0
                return self._selected(inputs[0][bit:], inputs[1], fill)
        b = self._word(inputs[-1])
        a = self._word(inputs[0]) if len(inputs) > 1 else (FALSE,) * len(b)
        match operator:
            case "b" | "r|":
                return gates.any(b)
            case "r&":
                return gates.any(literal ^ 1 for literal in b) ^ 1
            case "r^":
                return gates.parity(b)
            case "==" | "!=":
                return gates.any(map(gates.differ, a, b)) ^ (operator == "==")
            case "+" | "-":
                return tally.sum_bit(a, b, operator == "-", bit)
            case "*":
                return tally.product(a, b)[bit]
        if operator[1:] in ("<", ">="):
            return tally.less(a, b) ^ (operator[1:] == ">=")
        if operator[1:] in (">", "<="):
            return tally.less(b, a) ^ (operator[1:] == "<=")
        raise NotImplementedError(f"the estimate does not know the cost of {operator!r}")

    def _selected(self, nets: Sequence[Any], index: Any, fill: Any) -> int:
        """`nets[index]` as a tree of multiplexers. Past the end it is `fill`."""
        level, beyond = self._word(nets[: 1 << len(index)]), self._literal(fill)
        for select in self._word(index):
            pairs = zip((*level[1::2], beyond), level[::2], strict=False)
            level = tuple(self._gates.mux(select, *pair) for pair in pairs)
        return level[0] if level else beyond

    def _matches(self, value: Any, pattern: str) -> int:
        cares = [
            (net, digit) for net, digit in zip(value, pattern[::-1], strict=True) if digit != "-"
        ]
        return self._gates.any([self._literal(net) ^ int(digit) for net, digit in cares]) ^ 1

    def _rivals(self, cell: Any, bit: int) -> list[Any]:
        """The earlier cases that can hold together with this one."""

        def is_exact(net: Any) -> bool:
            case = None if net.is_const else self._cells[net.cell]
            return isinstance(case, _nir.Matches) and "-" not in "".join(case.patterns)

        exact = is_exact(cell.inputs[bit])
        return [net for net in cell.inputs[:bit] if not (exact and is_exact(net))]

    def _choices(self, net: Any) -> tuple[Any, list[tuple[int, Any]]]:
        """The net's default, and each condition with the net that it selects; the last wins."""
        cell = None if net.is_const else self._cells[net.cell]
        if isinstance(cell, _nir.AssignmentList):
            return cell.default[net.bit], [
                (self._literal(each.cond), each.value[net.bit - each.start])
                for each in cell.assignments
                if each.start <= net.bit < each.start + len(each.value)
            ]
        if isinstance(cell, _nir.Operator) and cell.operator == "m":
            select = self._literal(cell.inputs[0][0])
            high, low = cell.inputs[1][net.bit], cell.inputs[2][net.bit]
            return (high, [(select ^ 1, low)]) if low.is_const else (low, [(select, high)])
        return net, []

    def _add_register(self, register: Any) -> None:
        """Splits a register's logic into data, enable and synchronous reset, as synthesis does.

        Holding a value and setting a constant cost no logic for each bit: the cell has both.
        """
        gates = self._gates
        default, choices = self._choices(self._cells[register.cell].data[register.bit])
        # The last assignments, if they are all of one constant, make up the reset.
        constant = choices[-1][1] if choices and choices[-1][1].is_const else None
        reset = FALSE
        while choices and choices[-1][1] == constant:
            reset = gates.either(reset, choices.pop()[0])
        enable, data = (FALSE, None) if default == register else (TRUE, self._literal(default))
        for select, value in choices:
            literal = self._literal(value)
            enable = gates.mux(select, int(value != register), enable)
            data = literal if data is None else gates.mux(select, literal, data)
        if self._tally.fabric.shared_cells and enable != TRUE:
            enable = gates.either(enable, reset)  # the iCE40's enable also gates its reset
        self._tally.add_flip_flop(FALSE if data is None else data, enable, reset)

    def _visit_memory(self, index: int, port: Any) -> None:
        if port.memory not in self._read_ports:
            for cell in self._cells:
                if isinstance(cell, _nir.SyncWritePort) and cell.memory == port.memory:
                    self._unvisited += [*cell.data, *cell.addr, *cell.en]
        if index not in self._read_ports[port.memory]:
            self._read_ports[port.memory][index] = port
            self._unvisited += port.addr
