"""The cellular array's engine.

Step 0 passes the input through template B to make each cell's drive, and sets its starting state.
Every later step passes the outputs through template A, on the same multipliers.
"""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data

from hwhop.gateware.cellular.lane import STEP_CLOCKS, euler_step, target_of, weighted_sum
from hwhop.gateware.cellular.window import Window
from hwhop.gateware.engine import Engine, block_memory
from hwhop.gateware.select import delayed
from hwhop.spec.cellular.design import START_GIVEN, START_IMAGE, CellularDesign
from hwhop.spec.cellular.network import CHECKSUM_SHIFT, STATE_BITS
from hwhop.spec.layout import index_bits

_PIPELINE_WORDS = 24
"""More words than are ever between the frame's memory and the Euler step."""


class CellularEngine(Engine):
    design: CellularDesign

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, settings = self.design, self.settings
        m.submodules.window = window = Window(design)
        m.d.comb += window.settings.eq(settings)
        preparing = Signal()
        totals, clocks = self._sums(m, window, preparing)

        # flags[t] are the window's flags for the word whose sums were ready t − 1 clocks ago.
        layout = data.StructLayout({"valid": 1, "inside": design.lanes, "row_end": 1, "last": 1})
        marks = Cat(window.valid, window.inside, window.row_end, window.frame_end)
        flags = [layout(delayed(m, marks, clocks - 1, reset_less=False))]
        for _ in range(3 + STEP_CLOCKS):
            flags.append(layout(delayed(m, flags[-1].as_value(), reset_less=False)))
        aimed, stepped = flags[3], flags[-1]

        def counter(advance: Value) -> Signal:
            """An address that starts each frame at zero, and goes up with `advance`."""
            address = Signal(design.address_bits, reset_less=True)
            m.d.sync += address.eq(Mux(window.start, 0, address + advance))
            return address

        word = data.ArrayLayout(signed(STATE_BITS), design.lanes)
        targets, states = Signal(word), Signal(word)
        write = stepped.valid, counter(stepped.valid), states
        m.d.comb += window.word.eq(self.shared_memory(m, "cells", window.address, write))
        write = aimed.valid & preparing, counter(aimed.valid), targets
        drives = word(self.shared_memory(m, "drives", counter(flags[0].valid), write))
        waiting = word(self._waiting_states(m, window, flags[1].valid))

        # In step 0 the state passes through a step of size zero: its target is itself.
        given = word(delayed(m, drives.as_value()))
        settled = Signal(design.lanes)
        for lane, total in enumerate(totals):
            target = target_of(m, total, Mux(preparing, settings.bias, drives[lane]))
            state = Signal(signed(STATE_BITS), reset_less=True)
            with m.If(~preparing | (settings.start_from == START_IMAGE)):
                m.d.sync += state.eq(waiting[lane])
            with m.Else():
                is_given = settings.start_from == START_GIVEN
                m.d.sync += state.eq(Mux(is_given, given[lane], settings.initial))
            step = euler_step(m, state, Mux(preparing, state, target), settings.step_shift)
            m.d.comb += [
                targets[lane].eq(target),
                states[lane].eq(step.state),
                settled[lane].eq(step.settled | ~stepped.inside[lane]),
            ]

        self._sequence(m, window, preparing, stepped, settled.all())
        traced = Mux(preparing, delayed(m, targets.as_value(), STEP_CLOCKS), states)
        self._trace_rows(m, window, stepped, traced)
        return m

    def _sums(self, m: Module, window: Window, preparing: Value) -> tuple[list[Value], int]:
        """Each lane's weighted sum of its window, and the clocks that it takes."""
        design, side = self.design, self.design.side
        template = Mux(preparing, self.settings.control, self.settings.feedback)
        template = delayed(m, template)
        weights = [template.word_select(tap, design.weight_bits) for tap in range(side**2)]
        totals = []
        for lane in range(design.lanes):
            levels = [row[lane + column] for row in window.levels for column in range(side)]
            # The multipliers past the limit, if there is one, are made of adders.
            in_logic = [0 < design.dsp_limit <= tap * design.lanes + lane for tap in range(side**2)]
            total, clocks = weighted_sum(m, levels, weights, in_logic)
            totals.append(total)
        return totals, clocks

    def _waiting_states(self, m: Module, window: Window, take: Value) -> Value:
        """A queue of the unclipped states, which wait here while the window fills."""
        design = self.design
        bits = index_bits((design.radius + 1) * design.row_words + _PIPELINE_WORDS)
        m.submodules.waiting = queue = block_memory(design.lanes * STATE_BITS, 1 << bits)
        tail, head = queue.write_port(), queue.read_port()
        m.d.comb += [tail.data.eq(window.word), tail.en.eq(window.own)]
        m.d.sync += [tail.addr.eq(tail.addr + window.own), head.addr.eq(head.addr + take)]
        return head.data

    def _sequence(
        self, m: Module, window: Window, preparing: Signal, stepped: data.View, settled: Value
    ) -> None:
        """Scans frames until one leaves every cell settled, or the limit on steps is met."""
        outputs = self.outputs
        frame_done = delayed(m, stepped.valid & stepped.last, reset_less=False)
        at_limit = delayed(m, outputs.steps == self.inputs.steps)
        m.d.sync += window.start.eq(self.start)
        with m.If(stepped.valid & ~settled):
            m.d.sync += outputs.converged.eq(0)
        with m.If(self.start):
            m.d.sync += [self.busy.eq(1), preparing.eq(1), outputs.eq(0)]
        with m.Elif(frame_done):
            with m.If(outputs.converged | at_limit):
                m.d.sync += self.busy.eq(0)
            with m.Else():
                m.d.sync += [window.start.eq(1), preparing.eq(0), outputs.converged.eq(1)]
                m.d.sync += outputs.steps.eq(outputs.steps + 1)

    def _trace_rows(self, m: Module, window: Window, stepped: data.View, word: Value) -> None:
        """An event for each row, with a checksum of its cells."""
        trace = self.trace
        checksum = Mux(self.trace_valid | window.start, 0, trace.checksum)
        m.d.sync += [self.trace_valid.eq(stepped.valid & stepped.row_end)]
        m.d.sync += trace.checksum.eq(checksum)
        for lane in range(self.design.lanes):
            mixed = (
                checksum + checksum.shift_left(CHECKSUM_SHIFT) + word.word_select(lane, STATE_BITS)
            )
            link = Signal.like(trace.checksum, name="checksum")
            m.d.comb += link.eq(Mux(stepped.inside[lane], mixed, checksum))
            checksum = link
        with m.If(stepped.valid):
            m.d.sync += trace.checksum.eq(checksum)
        m.d.sync += trace.row.eq(Mux(window.start, 0, trace.row + self.trace_valid))
        m.d.comb += trace.step.eq(self.outputs.steps)
