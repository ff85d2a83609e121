"""`hwhop.analyze`."""

import logging
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import check_plot, save_plot
from hwhop.problems.answer import Answer
from hwhop.problems.options import Seed
from hwhop.problems.recall.files import is_saved, read_patterns, saved_choices
from hwhop.problems.recall.learning import INTEGER_RULES, Rule
from hwhop.problems.recall.options import Patterns, Shape
from hwhop.problems.recall.patterns import Signs
from hwhop.problems.recall.problem import RecallProblem
from hwhop.problems.saved import load_task
from hwhop.problems.task import Task
from hwhop.spec.bipolar import BipolarNetwork
from hwhop.spec.bipolar.quantise import quantise
from hwhop.spec.bipolar.settings import SCHEDULES, Schedule
from hwhop.spec.errors import InputError, ToolError, require_choice, require_range
from hwhop.spec.network import Network, States
from hwhop.spec.options import Argument, Flag, given, public
from hwhop.studies.analysis import report
from hwhop.studies.analysis.attractors import find_attractors
from hwhop.studies.analysis.curves import Recipe, capacity_curve, noise_curve
from hwhop.studies.analysis.plots import plot_analysis

log = logging.getLogger("hwhop")

DEFAULTS = Recipe(schedule="synchronous")
MOST_LISTED = 1000
_SYMMETRY_NEURONS = 4096
_CAPACITY = 256, 8
"""The most neurons of the capacity curve, and its sets of patterns for each load."""
_SLOW_CAPACITY = 64, 2
"""The same, for the rules that learn in many passes."""


@dataclass(frozen=True, eq=False)
class _Subject:
    network: BipolarNetwork
    recipe: Recipe
    patterns: Signs | None = None
    names: tuple[str, ...] = ()


class AnalysisAnswer(Answer):
    """Those from `patterns` on are present only if there are patterns."""

    neurons: int
    weight_bits: int
    schedule: str
    exhaustive: bool
    starts: int
    fixed_points: int
    two_cycles: int
    starts_in_cycles: int
    attractors: list[dict[str, Any]]
    symmetry: dict[str, Any]
    patterns: int
    rule: str
    stable: list[bool]
    unstable_bits: list[int]
    basins: list[int]
    spurious: int
    capacity: list[dict[str, float]]
    capacity_neurons: int
    noise: list[dict[str, float]]


@public
def analyze(
    source: Annotated[
        Patterns | Task | Network | BipolarNetwork,
        Argument(
            "patterns, as for recall, or a saved .hwhop file",
            "FILE",
            python="or a network",
            many=True,
        ),
    ],
    *,
    rule: Annotated[Rule | None, Flag(f"learning rule (default {DEFAULTS.rule})")] = None,
    states: Annotated[
        States | None, Flag("neuron states: bipolar is ±1 (the default), binary is 0 and 1")
    ] = None,
    schedule: Annotated[
        Schedule | None, Flag(f"order of neuron updates (default {DEFAULTS.schedule})")
    ] = None,
    weight_bits: Annotated[
        int | None, Flag(f"bits per weight, 2 to 16 (default {DEFAULTS.weight_bits})", "B")
    ] = None,
    shape: Shape = None,
    samples: Annotated[int | None, Flag("start from N random states, not from all", "N")] = None,
    listed: Annotated[int, Flag("maximum number of attractors to list", "N")] = MOST_LISTED,
    curves: Annotated[bool, Flag("measure recall against load and against noise")] = True,
    seed: Seed = 0,
    plot: Annotated[
        PathArgument | None, Flag("draw basins and curves as PNG, SVG or PDF", "FILE")
    ] = None,
) -> AnalysisAnswer:
    """Stability, attractors, symmetry and recall curves of patterns, a network or a saved file.

    Patterns are given as to `recall`. Attractors are found from every state of up to 24 neurons,
    or else from `samples` random ones; the `listed` largest are described.
    """
    if plot is not None:
        check_plot(plot)
    require_range("the number of attractors to list", listed, 0, 1 << 24)
    chosen = {"rule": rule, "states": states, "schedule": schedule, "weight_bits": weight_bits}
    subject = _subject(source, shape, given(chosen), seed)
    network, recipe, patterns = subject.network, subject.recipe, subject.patterns
    require_choice("the schedule", recipe.schedule, SCHEDULES)

    found = find_attractors(network, recipe.schedule, samples, seed)
    sections = [_heading(subject)]
    if patterns is not None:
        sections.append(report.stability(network, patterns, subject.names))
    sections.append(report.landscape(network, found, patterns, listed))
    try:
        if network.neurons > _SYMMETRY_NEURONS:
            raise ToolError(f"its limit is {_SYMMETRY_NEURONS:,} neurons")
        sections.append(report.symmetry(network, patterns, recipe.schedule, found))
    except ToolError as error:
        log.warning(f"symmetry was left out: {error}")
        sections.append(report.Section({"symmetry": None}, []))
    measured = {}
    if patterns is not None and curves:
        most, sets = _SLOW_CAPACITY if recipe.rule in INTEGER_RULES else _CAPACITY
        neurons = min(network.neurons, most)
        measured["patterns"] = capacity_curve(recipe, neurons, sets, seed)
        measured["flipped"] = noise_curve(network, patterns, recipe.schedule, seed)
        sections.append(report.curves(recipe, neurons, *measured.values()))

    values = {name: value for section in sections for name, value in section.values.items()}
    draw = partial(plot_analysis, attractors=values["attractors"], curves=measured)
    if plot is not None:
        save_plot(draw, plot)
    return AnalysisAnswer(
        values, "\n\n".join("\n".join(s.lines) for s in sections if s.lines), plot=draw
    )


def _subject(
    source: Any, shape: tuple[int, ...] | None, chosen: dict[str, Any], seed: int
) -> _Subject:
    lone = source[0] if isinstance(source, list | tuple) and len(source) == 1 else source
    made = load_task(lone) if is_saved(lone) else lone
    if isinstance(made, Task | Network | BipolarNetwork):
        return _from_network(made, chosen, seed)
    stored = read_patterns(source, None, shape)
    if "radius" in stored.choices:
        raise InputError(
            "analyze takes full networks, and this memory has a radius; give its patterns"
        )
    recipe = replace(DEFAULTS, **(stored.choices | chosen))
    return _from_patterns(RecallProblem(stored.patterns, stored.names), recipe, seed)


def _from_patterns(memory: RecallProblem, recipe: Recipe, seed: int) -> _Subject:
    network, loss = recipe.learn(memory.rows, seed)
    if loss is not None:
        log.info(loss)
    return _Subject(network, recipe, memory.rows, memory.names)


def _from_network(
    made: Task | Network | BipolarNetwork, chosen: dict[str, Any], seed: int
) -> _Subject:
    """A saved memory is learnt again only if the user asks for other weights."""
    network = made.job.network if isinstance(made, Task) else made
    if not isinstance(network, Network | BipolarNetwork):
        raise InputError(
            f"this is a {network.kind} network, and analyze takes patterns or bipolar networks; "
            "`hwhop run` runs it"
        )
    memory = made.problem if isinstance(made, Task) else None
    saved = saved_choices(made) if isinstance(made, Task) else {}
    recipe = replace(DEFAULTS, **(saved | chosen))
    weight_options = chosen.keys() - {"schedule"}
    if isinstance(memory, RecallProblem) and weight_options:
        return _from_patterns(memory, recipe, seed)
    if isinstance(network, Network):
        network, loss = quantise(network, recipe.weight_bits)
        log.info(loss)
        weight_options.discard("weight_bits")
    if weight_options:
        option = weight_options.pop().replace("_", "-")
        raise InputError(f"this network's weights are already made; leave out --{option}")
    if not isinstance(memory, RecallProblem):
        return _Subject(network, recipe)
    network.check_starts(memory.rows)
    return _Subject(network, recipe, memory.rows, memory.names)


def _heading(subject: _Subject) -> report.Section:
    network, recipe = subject.network, subject.recipe
    values: dict[str, Any] = {
        "neurons": network.neurons,
        "weight_bits": network.weight_bits,
        "schedule": recipe.schedule,
    }
    line = f"{network.neurons} neurons, {network.weight_bits}-bit weights, {recipe.schedule} update"
    if subject.patterns is not None:
        values |= {"patterns": len(subject.patterns), "rule": recipe.rule}
        line += f"; {len(subject.patterns)} patterns, {recipe.rule} rule, {recipe.states} states"
    return report.Section(values, [line])
