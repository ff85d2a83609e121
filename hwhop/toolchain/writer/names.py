"""Identifiers that need no escaping in Verilog, SystemVerilog or C."""

import ast
import functools
import re
import threading
from pathlib import Path

_VERILOG = """
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic
    before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle
    checker class clocking cmos config const constraint context continue cover covergroup
    coverpoint cross deassign default defparam design disable dist do edge else end endcase
    endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable
    endtask enum event eventually expect export extends extern final first_match for force foreach
    forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins
    illegal_bins implements implies import incdir include initial inout input inside instance int
    integer interconnect interface intersect join join_any join_none large let liblist library
    local localparam logic longint macromodule mailbox matches medium modport module nand negedge
    nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed
    parameter pmos posedge primitive priority process program property protected pull0 pull1
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence
    rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0
    rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence
    shortint shortreal showcancelled signed small soft solve specify specparam static string strong
    strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task
    this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior
    trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var
    vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wor
    wreal xnor xor bool std
"""
_C = """
    alignas alignof asm auto catch char concept constexpr delete double explicit false float friend
    goto inline long main mutable namespace noexcept nullptr operator private public register
    requires short sizeof switch template throw true try typename typeof using volatile
"""
VERILOG_KEYWORDS = frozenset(_VERILOG.split())
C_KEYWORDS = frozenset(_C.split())
"""Those of C and C++ that Verilog does not reserve too."""

Source = tuple[str, int] | None
_PARSING = threading.Lock()
"""Python 3.11's `ast.parse` can fail if two threads are in it at once."""


class Names:
    """The identifiers of one module, each given out once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: dict[str, int] = {}

    def fresh(self, wish: str) -> str:
        """A legal identifier like `wish`, with a number after it if that one is taken."""
        base = re.sub(r"[\W_]+", "_", wish, flags=re.ASCII).strip("_") or "net"
        base = f"n{base}" if base[0].isdigit() else base
        name = f"{base}_" if base in VERILOG_KEYWORDS else base
        while name in self._taken:
            self._repeats[base] = self._repeats.get(base, 0) + 1
            name = f"{base}_{self._repeats[base]}"
        self._taken.add(name)
        return name


def port_name(path: tuple[str | int, ...]) -> str:
    """For a member's path in a signature. The payload of a stream `rx` is `rx_data`."""
    return "_".join(map(str, path)).replace("_payload", "_data")


def expression_at(source: Source) -> str | None:
    """The variable `x`, if that line of Python is like `x = a + b` or `x = Mux(...)`."""
    names = [name for name, value in _assigned_at(source) if _is_expression(value)]
    return names[0] if len(names) == 1 else None


def signals_at(source: Source) -> list[str]:
    """The variables of the new signals in a line such as `a, b = Signal(), Signal()`."""
    pairs = _assigned_at(source)
    made = [name for name, value in pairs if re.match(r"Signal\b", ast.unparse(value))]
    return made if len(pairs) > 1 else []


def _is_expression(value: ast.expr) -> bool:
    is_operator = isinstance(value, ast.BinOp | ast.UnaryOp | ast.Compare)
    return is_operator or (isinstance(value, ast.Call) and ast.unparse(value.func) == "Mux")


def _assigned_at(source: Source) -> list[tuple[str, ast.expr]]:
    return [] if source is None else _assignments(source[0]).get(source[1], [])


@functools.cache
def _assignments(file: str) -> dict[int, list[tuple[str, ast.expr]]]:
    """For each line of a Python file that assigns: the names, each with its expression."""
    path = Path(file)
    found = {}
    with _PARSING:
        tree = ast.parse(path.read_bytes() if path.is_file() else b"")
    for node in ast.walk(tree):
        match node:
            case ast.Assign([ast.Name(name)], value):
                found[node.lineno] = [(name, value)]
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                names = [ast.unparse(target).rpartition(".")[2] for target in targets]
                found[node.lineno] = list(zip(names, values, strict=False))
    return found
