"""The permutation array's control: restarts, sweeps and moves, with its length and best tour."""

from typing import NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data

from hwhop.gateware.annealer import SweepCounter
from hwhop.gateware.engine import Engine
from hwhop.gateware.noise import NOISE_LATENCY, NoiseSource
from hwhop.gateware.permutation.legs import add_change
from hwhop.gateware.permutation.mover import Mover
from hwhop.gateware.permutation.proposals import add_proposals
from hwhop.gateware.permutation.ring import cursor_layout, step
from hwhop.gateware.permutation.tables import Tables
from hwhop.gateware.select import delayed
from hwhop.spec.permutation.design import LEGS, PermutationDesign

_MOST_STAGES = 16


class _Verdict(NamedTuple):
    """On the oldest proposal in the pipeline. The rest mean something only if it is `ready`."""

    ready: Value
    taken: Value
    uphill: Value
    change: Value


class PermutationEngine(Engine):
    """Proposals start without waiting for those before them, since most are refused. When one is
    taken, those behind it are dropped, and are made again on the new tour."""

    design: PermutationDesign

    def elaborate(self, platform: object) -> Module:
        m, design, settings, outputs = Module(), self.design, self.settings, self.outputs
        m.submodules.mover = mover = Mover(design.city_bits)
        m.submodules.counter = counter = SweepCounter()
        m.submodules.source = source = NoiseSource(
            temperature_bits=design.temperature_bits, noise_bits=design.change_bits - 1
        )
        cursor = Signal(cursor_layout(design.city_bits), reset_less=True)
        running, hot, between_sweeps = Signal(), Signal(), Signal()
        last, length, best = settings.last_city, self.trace.energy, mover.best_write
        best_write = (best.enable, best.position, best.city)
        m.d.comb += [
            mover.last.eq(last),
            mover.best_city.eq(self.shared_memory(m, "tour", mover.position, best_write)),
            counter.sweeps.eq(settings.sweeps),
            counter.hold.eq(settings.hold),
            counter.settle.eq(settings.settle),
            source.seed.eq(cursor.random),
            source.reseed.eq(~running),
            source.first_temperature.eq(settings.temperature),
            source.cooling.eq(settings.cooling),
            source.reheat.eq(counter.restart),
            self.trace.sweep.eq(outputs.sweeps),
            self.trace.first.eq(mover.made.first),
            self.trace.last.eq(mover.made.last),
        ]
        verdict = self._add_pipeline(m, mover, source, cursor, running, hot)

        m.d.sync += self.trace_valid.eq(mover.make)
        with m.If(self.trace_valid):
            m.d.sync += outputs.flips.eq(outputs.flips + 1)
        with m.If(counter.advance):
            m.d.sync += outputs.sweeps.eq(outputs.sweeps + 1)
        with m.If(mover.save):
            m.d.sync += outputs.energy.eq(length)

        restarts_left = Signal.like(settings.restarts, reset_less=True)
        last_anneal = delayed(m, restarts_left == 1)
        reached = delayed(m, length <= settings.target)
        shorter = delayed(m, length < outputs.energy)
        as_short = delayed(m, length == outputs.energy)
        # The counter takes two clocks, which is longer than a sweep of one city.
        one_city = delayed(m, last == 0)
        same_again = ~(counter.new_step | counter.exhausted | (counter.noisy ^ hot) | one_city)
        with m.FSM():
            with m.State("IDLE"):
                m.d.sync += [self.busy.eq(self.start), restarts_left.eq(settings.restarts)]
                m.d.sync += cursor.random.eq(self.inputs.seed)
                with m.If(self.start):
                    m.d.sync += [outputs.sweeps.eq(0), outputs.flips.eq(0)]
                    m.d.sync += outputs.energy.eq(self.inputs.start_energy)
                    m.next = "RESTART"
            with m.State("RESTART"):
                m.d.comb += [counter.restart.eq(1), mover.load.eq(1)]
                m.d.sync += [length.eq(outputs.energy), between_sweeps.eq(1)]
                m.d.sync += [cursor.cut.eq(0), cursor.turn.eq(0)]
                m.next = "PAUSE"
            with m.State("PAUSE"), m.If(mover.idle):
                with m.If(reached | (between_sweeps & counter.exhausted)):
                    m.d.comb += mover.save.eq(shorter | as_short)
                    m.next = "ANNEALED"
                with m.Else():
                    m.d.sync += [running.eq(1), between_sweeps.eq(0)]
                    with m.If(between_sweeps):
                        m.d.comb += counter.advance.eq(1)
                        m.d.comb += source.cool.eq(counter.new_step & ~counter.first)
                        m.d.sync += hot.eq(counter.noisy)
                    m.next = "SWEEP"
            with m.State("SWEEP"), m.If(verdict.ready):
                step(m, cursor, last)
                ends_sweep = cursor.cut == last
                with m.If(verdict.taken):
                    m.d.comb += [mover.make.eq(1), mover.save.eq(shorter & verdict.uphill)]
                    m.d.sync += length.eq(length + verdict.change)
                with m.If(verdict.taken | (ends_sweep & ~same_again)):
                    m.d.sync += [running.eq(0), between_sweeps.eq(ends_sweep)]
                    m.next = "PAUSE"
                with m.Else():
                    m.d.comb += counter.advance.eq(ends_sweep)
            with m.State("ANNEALED"), m.If(mover.idle):
                m.d.sync += restarts_left.eq(restarts_left - 1)
                with m.If(reached | last_anneal):
                    m.next = "IDLE"
                with m.Else():
                    m.next = "RESTART"
        return m

    def _add_pipeline(
        self,
        m: Module,
        mover: Mover,
        source: NoiseSource,
        cursor: data.View,
        running: Signal,
        hot: Signal,
    ) -> _Verdict:
        """`cursor` is at the next proposal to be judged. A second one runs ahead of it."""
        design, last = self.design, self.settings.last_city
        # A proposal's legs take `interval` clocks to read, so no other starts meanwhile.
        interval = LEGS // design.lanes
        ahead = Signal.like(cursor, reset_less=True)
        started = Signal(_MOST_STAGES)
        issue = running & ~started[: interval - 1].any()
        valid = [issue, *started]
        m.d.sync += started.eq(Mux(running, Cat(issue, started), 0))
        with m.If(~running):
            m.d.sync += ahead.eq(cursor)
        with m.Elif(issue):
            step(m, ahead, last)

        tables = Tables(m, self, design.cities, mover.tour_write)
        proposal = add_proposals(m, tables, ahead, last, self.settings.symmetric)
        summed = add_change(m, self, design, proposal.legs, valid)
        stage = summed.stage
        change = summed.at(stage)
        m.d.comb += [
            source.draw.eq(valid[stage - NOISE_LATENCY]),
            mover.city.eq(tables.city_at("mover", mover.position)),
            mover.move.eq(proposal.move.at(stage + 1)),
        ]
        taken = delayed(m, proposal.allowed.at(stage) & (change <= Mux(hot, source.noise, 0)))
        uphill = delayed(m, change > 0)
        return _Verdict(valid[stage + 1], taken, uphill, summed.at(stage + 1))
