"""The sparse array: one stream of edges and one of noise, past many replicas."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring

from hwhop.gateware.engine import Contents, Engine
from hwhop.gateware.select import delayed
from hwhop.gateware.sparse.graph import Edges, Rows
from hwhop.gateware.sparse.lane import DECIDE, SIGN, SUM, WEIGH, WRITE
from hwhop.gateware.sparse.noise import NOISE_CLOCKS, SlidingNoise
from hwhop.gateware.sparse.results import Results
from hwhop.gateware.sparse.sequencer import Sequencer
from hwhop.gateware.sparse.tiles import Tiles
from hwhop.spec.sparse.design import SparseDesign

_LEAD = NOISE_CLOCKS - DECIDE - 1
"""Clocks from `Rows` timing a word to the command that reads it, so that its noise is on time."""


class SparseEngine(Engine):
    """The sparse array. Nothing feeds back within a sweep but the states, inside each tile."""

    design: SparseDesign

    def __init__(self, design: SparseDesign, contents: Contents) -> None:
        super().__init__(design, contents)
        regions = self._regions
        self._sequencer = Sequencer(design)
        self._rows = Rows(design, regions["rows"], self.initial_words("rows"))
        self._edges = Edges(design, regions["edges"], self.initial_words("edges"))
        self._noise = SlidingNoise(design)
        self._tiles = Tiles(design)
        self._results = Results(design, regions["energies"], regions["best_state"])

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.sequencer = sequencer = self._sequencer
        m.submodules.row_timer = rows = self._rows
        m.submodules.edge_reader = edges = self._edges
        m.submodules.noise_source = noise = self._noise
        m.submodules.tiles = tiles = self._tiles
        m.submodules.results = results = self._results
        for name, port in (
            ("rows", rows.host),
            ("edges", edges.host),
            ("energies", results.energies),
            ("best_state", results.best_state),
        ):
            wiring.connect(m, wiring.flipped(getattr(self, name)), port)

        loading = delayed(m, ~sequencer.busy, name="loading")
        filled = _history(m, sequencer.filling, _LEAD + 1 + tiles.leaving_clocks, "filled")
        reading = _history(m, rows.reading, _LEAD, "reading")
        m.d.comb += [
            self.busy.eq(sequencer.busy),
            sequencer.start.eq(self.start),
            sequencer.settings.eq(self.settings),
            sequencer.visited.eq(rows.done),
            sequencer.moved.eq(tiles.moved),
            rows.neurons.eq(self.settings.neurons),
            rows.loading.eq(loading),
            rows.measuring.eq(sequencer.measuring),
            rows.go.eq(sequencer.go),
            edges.loading.eq(loading),
            edges.rewind.eq(sequencer.rewind),
            edges.read.eq(reading[_LEAD - edges.latency]),
            noise.settings.eq(self.settings),
            noise.first_run.eq(self.inputs.first_run),
            noise.reload.eq(loading),
            noise.draw.eq(sequencer.filling | rows.last),
            *(
                getattr(noise, name).eq(getattr(sequencer, name))
                for name in ("rekey", "cool", "rewind", "starting", "noisy")
            ),
            tiles.noise.eq(noise.noise),
            tiles.given.eq(self.states.write_data),
            self.states.read_data.eq(tiles.seen),
            results.runs.eq(self.inputs.runs),
            results.enabled.eq(sequencer.reporting),
            results.lane.eq(tiles.leaving),
            results.has_lane.eq(filled[-1]),
            results.bit.eq(tiles.picked),
            results.has_bit.eq(_history(m, sequencer.copying, tiles.picking_clocks, "copied")[-1]),
            self.outputs.eq(results.outputs),
            self.trace_valid.eq(results.counted),
            self.trace.energy.eq(results.energy),
        ]
        self._command_tiles(m, loading, reading[_LEAD], filled[_LEAD + DECIDE - 1])
        return m

    def _command_tiles(self, m: Module, loading: Value, has_word: Value, filling: Value) -> None:
        """Each control is delayed to its stage. `filling` is one clock short of DECIDE."""
        sequencer, rows, word = self._sequencer, self._rows, self._edges.word
        command, controls = self._tiles.command, self._tiles.command.controls
        first = _history(m, rows.first, _LEAD + SUM - 1, "first")
        last = _history(m, rows.last, _LEAD + WRITE - 1, "last")
        offset = delayed(m, rows.offset, _LEAD + SUM, name="offset")
        ending, changing = last[_LEAD + DECIDE - 1], ~sequencer.measuring

        # One counter addresses the states for the sweeps' writes, for the copy and for the host.
        place = Signal(self.design.column_bits, reset_less=True)
        write = delayed(m, (last[-1] & changing) | self.states.write, name="write")
        with m.If(loading):
            m.d.sync += place.eq(self.states.address)
        with m.Elif(sequencer.rewind):
            m.d.sync += place.eq(0)
        with m.Elif(write | sequencer.copying):
            m.d.sync += place.eq(place + 1)

        columns = [slot.column for slot in word]
        magnitudes, negatives = Cat(s.magnitude for s in word), Cat(s.negative for s in word)
        # The budgets are cleared by a fill before they may gather.
        gathering = sequencer.measuring & ~filling
        m.d.comb += [
            command.columns.eq(Cat(Mux(has_word, columns[0], place), *columns[1:])),
            command.write.eq(write),
            command.place.eq(place),
            command.best.eq(self._results.outputs.best),
            controls.magnitudes.eq(delayed(m, magnitudes, WEIGH, name="magnitudes")),
            controls.negatives.eq(delayed(m, negatives, WEIGH, name="negatives")),
            controls.first.eq(first[_LEAD + WEIGH]),
            controls.continuing.eq(delayed(m, ~first[-1], name="continuing")),
            controls.half_offset.eq(offset[1:]),
            controls.odd.eq(delayed(m, offset[0], SIGN - SUM, name="odd")),
            controls.deciding.eq(delayed(m, ending & changing, name="deciding")),
            controls.sliding.eq(delayed(m, ending | filling, name="sliding")),
            controls.passing.eq(delayed(m, filling & changing, name="passing")),
            controls.measuring.eq(delayed(m, gathering, name="gathering")),
            controls.starting.eq(sequencer.starting),
            controls.settling.eq(sequencer.settling),
            controls.loading.eq(loading),
        ]


def _history(m: Module, pulse: Value, clocks: int, name: str) -> Value:
    """Bit k is `pulse` as it was k clocks ago. An abort clears it."""
    past = Signal(clocks, name=name)
    m.d.sync += past.eq(Cat(pulse, past))
    return Cat(pulse, past)
