"""The bipolar array between two streams: a cue in, and its result out."""

from amaranth import Cat, Const, Module, Mux, Signal, Value

from hwhop.gateware.engine import Engine
from hwhop.gateware.interfaces.stream import StreamCore
from hwhop.gateware.select import select


class CueCore(StreamCore):
    """A cue in, and its result out. Bit i is neuron i, 1 for +1, and the lowest beat is first."""

    def add_beats(self, m: Module, engine: Engine, sending: Value) -> Value:
        beats, width = self.interface.beats(self.design), len(self.s_axis_tdata)
        arrives = self.s_axis_tvalid & self.s_axis_tready
        leaves = self.m_axis_tvalid & self.m_axis_tready
        cue = Signal(beats * width, reset_less=True)
        with m.If(arrives):
            m.d.sync += cue.eq(Cat(cue[width:], self.s_axis_tdata))
        if "s_axis_tuser" in self.signature.members:
            # Written so that an unconnected input means recall in a simulator too.
            with m.If(arrives & self.s_axis_tuser):
                m.d.sync += engine.inputs.learn.eq(1)
            with m.Elif(arrives):
                m.d.sync += engine.inputs.learn.eq(0)

        beat = Signal(range(beats))
        last = beat == beats - 1 if beats > 1 else Const(1)
        with m.If(arrives | leaves):
            m.d.sync += beat.eq(Mux(last, 0, beat + 1))
        state = engine.outputs.state
        words = [state[at : at + width] for at in range(0, len(state), width)]
        m.d.comb += [
            engine.inputs.start.eq(cue),
            self.m_axis_tvalid.eq(sending),
            self.m_axis_tdata.eq(select(words, beat)),
            self.m_axis_tlast.eq(last),
        ]
        return last
