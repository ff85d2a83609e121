"""The gene array's control: walks, steps and cycle detection by Brent's method."""

from functools import reduce
from operator import xor

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring

from hwhop.gateware.engine import Engine
from hwhop.gateware.genes.findings import Findings
from hwhop.gateware.genes.glass import GlassStep
from hwhop.gateware.genes.rules import Rules
from hwhop.gateware.noise import advanced
from hwhop.gateware.select import delayed
from hwhop.spec.genes.design import GeneDesign
from hwhop.spec.genes.settings import TRACE_GENES, UPDATES
from hwhop.spec.noise import GENERATOR_BITS


class GeneEngine(Engine):
    """A synchronous step takes a clock for each fold in use, and three more."""

    design: GeneDesign

    def elaborate(self, platform: object) -> Module:
        m = Module()
        rules, glass, findings = self._add_parts(m)
        settings, outputs, trace = self.settings, self.outputs, self.trace
        synchronous, asynchronous, graded = (
            delayed(m, settings.update == number) for number in range(len(UPDATES))
        )
        state, lowest, length, gene = rules.state, findings.state, findings.length, glass.gene
        # A walk is in a cycle when it comes back to `anchor`, a state that it passed earlier.
        # `lowest` is the least state since then, which names the cycle.
        anchor = Signal.like(state, reset_less=True)
        walk = Signal.like(settings.walks, reset_less=True)
        step = Signal.like(settings.steps, reset_less=True)
        random = Signal(GENERATOR_BITS, reset_less=True)

        # The rules take longer than any of these, so they are ready when a step is decided.
        steady = delayed(m, rules.following == state)
        at_anchor = delayed(m, state == anchor)
        lower = delayed(m, state < lowest)
        cycled = delayed(m, at_anchor & synchronous & (length != 0))
        spent = delayed(m, (step == settings.steps) | (graded & findings.full))
        # Brent's method moves the anchor whenever step + 1 is a power of two.
        drop_anchor = delayed(m, graded | ((step & (step + 1)) == 0))
        last_walk = delayed(m, walk + 1 == settings.walks)

        filling, flipping = Signal(), Signal()
        with m.If(filling | flipping | glass.valid):
            updated = Mux(glass.valid, glass.new_gene, gene)
            value = Mux(glass.valid, glass.on, Mux(filling, random[-1], glass.wanted))
            m.d.sync += state.bit_select(updated, 1).eq(value)
        m.d.sync += [
            self.trace_valid.eq(flipping | glass.valid),
            trace.gene.eq(Mux(graded, glass.new_gene, Mux(asynchronous, gene, 0))),
            trace.level.eq(Mux(graded, glass.new_level, 0)),
        ]
        m.d.comb += [trace.walk.eq(walk), trace.step.eq(step), trace.state.eq(_folded(state))]

        def over_genes(then: str) -> None:
            """Go on to the next gene or, after the last, to the state `then`."""
            with m.If(gene == settings.last_gene):
                m.d.sync += gene.eq(0)
                m.next = then
            with m.Else():
                m.d.sync += gene.eq(gene + 1)

        with m.FSM() as fsm:
            with m.State("IDLE"):
                with m.If(self.start):
                    m.d.sync += [walk.eq(0), outputs.unsettled.eq(0), random.eq(self.inputs.seed)]
                    m.next = "WALK"
            with m.State("WALK"):
                m.d.sync += state.eq(Mux(settings.use_start, self.inputs.start ^ walk, 0))
                m.d.sync += [step.eq(0), length.eq(0), gene.eq(0)]
                with m.If(settings.use_start):
                    m.next = "BEGIN"
                with m.Else():
                    m.next = "FILL"
            with m.State("FILL"):
                m.d.comb += filling.eq(1)
                m.d.sync += random.eq(advanced(random))
                over_genes("BEGIN")
            with m.State("BEGIN"):
                m.d.comb += rules.start.eq(1)
                m.d.sync += lowest.eq(state)
                m.next = "LOOK"
            with m.State("LOOK"):
                with m.If(rules.done):
                    with m.If(lower):
                        m.d.sync += lowest.eq(state)
                    m.next = "DECIDE"
            with m.State("DECIDE"):
                with m.If(steady):
                    m.d.sync += [lowest.eq(state), length.eq(1)]
                    m.next = "TALLY"
                with m.Elif(cycled):
                    m.next = "TALLY"
                with m.Elif(spent):
                    m.d.sync += [length.eq(0), outputs.unsettled.eq(outputs.unsettled + 1)]
                    m.next = "TALLY"
                with m.Else():
                    m.d.sync += [step.eq(step + 1), length.eq(length + 1)]
                    with m.If(drop_anchor):
                        m.d.sync += [anchor.eq(state), lowest.eq(state)]
                    with m.If(drop_anchor & ~graded):
                        m.d.sync += length.eq(1)
                    with m.If(synchronous):
                        m.d.comb += rules.start.eq(1)
                        m.d.sync += [state.eq(rules.following), self.trace_valid.eq(1)]
                        m.next = "LOOK"
                    with m.Elif(asynchronous):
                        m.next = "DRAW"
                    with m.Else():
                        m.next = "DECAY"

            with m.State("DRAW"):
                drawn = random[: len(gene)] & settings.gene_mask
                m.d.sync += [gene.eq(drawn), random.eq(advanced(random))]
                with m.If((rules.following ^ state).bit_select(drawn, 1)):
                    m.next = "FLIP"
            with m.State("FLIP"):
                m.d.comb += [flipping.eq(1), rules.start.eq(1)]
                m.next = "LOOK"

            with m.State("DECAY"):
                m.d.comb += glass.issue.eq(1)
                over_genes("DRAIN")
            with m.State("DRAIN"):
                with m.If(~glass.pending):
                    m.next = "SWITCH"
            with m.State("SWITCH"):
                m.d.comb += findings.append.eq(~at_anchor)
                m.d.sync += lowest.eq(state)
                m.next = "BEGIN"

            with m.State("TALLY"):
                with m.If(graded | (synchronous & (length == 0))):
                    m.next = "NEXT"
                with m.Else():
                    m.d.comb += findings.tally.eq(1)
                    m.next = "SEARCH"
            with m.State("SEARCH"):
                with m.If(findings.done):
                    m.next = "NEXT"
            with m.State("NEXT"):
                m.d.sync += walk.eq(walk + 1)
                with m.If(last_walk):
                    m.next = "IDLE"
                with m.Else():
                    m.next = "WALK"
        m.d.sync += self.busy.eq(self.start | ~fsm.ongoing("IDLE"))
        return m

    def _add_parts(self, m: Module) -> tuple[Rules, GlassStep, Findings]:
        design, settings, outputs = self.design, self.settings, self.outputs
        m.submodules.rules = rules = Rules(design, self.initial_words("tables"))
        m.submodules.glass = glass = GlassStep(design.genes)
        m.submodules.findings = findings = Findings(design)
        wiring.connect(m, wiring.flipped(self.tables), rules.tables)
        new_level = (glass.valid, glass.new_gene, glass.new_level)
        new_row = (findings.write, findings.write_address, findings.new_row)
        m.d.comb += [
            rules.busy.eq(self.busy),
            rules.last_fold.eq(settings.last_fold),
            rules.wires.eq(self.shared_memory(m, "wiring", rules.fold)),
            glass.wanted.eq(rules.following.bit_select(glass.gene, 1)),
            glass.kinetics.eq(self.shared_memory(m, "kinetics", glass.gene)),
            glass.level.eq(self.shared_memory(m, "levels", glass.gene, new_level)),
            findings.clear.eq(self.start),
            findings.entries.eq(settings.entries),
            findings.row.eq(self.shared_memory(m, "findings", findings.address, new_row)),
            outputs.state.eq(findings.state),
            outputs.found.eq(findings.found),
            outputs.unlisted.eq(findings.unlisted),
        ]
        return rules, glass, findings


def _folded(state: Value) -> Value:
    """The XOR of the state's pieces, which fits a field of the trace."""
    return reduce(xor, (state[at : at + TRACE_GENES] for at in range(0, len(state), TRACE_GENES)))
