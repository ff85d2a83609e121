from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import hwhop
from hwhop.problems.network.problem import RawProblem
from hwhop.problems.task import Task
from hwhop.spec.network import dense
from tests.plain import bipolar as plain
from tests.virtual import sample_jobs


@pytest.mark.parametrize("job", sample_jobs(16))
def test_the_steps_are_those_of_the_plain_definition(job):
    job = replace(job, settings=replace(job.settings, keep_best=False))
    run, network = job.runs - 1, job.network
    expected, steps = plain.run(job), list(hwhop.trace(Task(job, RawProblem()), run=run))
    flips = [(step.sweep - 1, neuron) for step in steps for neuron in step.flipped]
    assert flips == [(sweep, neuron) for sweep, neuron, _ in expected.traces[run]]
    after = {sweep + 1: energy for sweep, _, energy in expected.traces[run]}
    assert {step.sweep: step.energy for step in steps if step.flipped.size} == after
    assert steps[-1].sweep == expected["sweeps"][run]
    assert np.array_equal(steps[-1].state, expected["state"][run])
    for step in steps:
        fields = dense(network.weights).astype(int) @ step.state + network.biases
        assert np.array_equal(step.fields, fields) and step.energy == network.energy(step.state)


def test_a_descent_starts_at_its_cue_and_never_rises():
    network, cue = hwhop.learn([[1, 1, 1, -1, -1, -1]], "hebb"), [1, -1, 1, -1, -1, -1]
    steps = list(hwhop.trace(network, starts=cue))
    assert [step.flipped.tolist() for step in steps] == [[], [1], []]
    assert steps[0].state.tolist() == cue and steps[0].energy > steps[1].energy == steps[2].energy
    assert steps[-1].real_energy == pytest.approx(hwhop.run(network, starts=cue).energy)


def test_what_cannot_be_traced_is_refused_at_the_call(tmp_path):
    hwhop.genes({"A": "!A"}, save=tmp_path / "genes.hwhop")
    with pytest.raises(hwhop.InputError, match="genes network"):
        hwhop.trace(tmp_path / "genes.hwhop")
    with pytest.raises(hwhop.InputError, match="run to follow"):
        hwhop.trace(np.zeros((2, 2)), starts=[1, 1], run=1)
    with pytest.raises(hwhop.InputError, match="too long"):
        hwhop.trace(np.zeros((4, 4)), sweeps=2**30)


def test_a_saved_memory_starts_from_a_picture_in_any_form(examples, tmp_path):
    memory, file = tmp_path / "letters.hwhop", examples / "letters" / "P.pbm"
    hwhop.recall(examples / "letters", save=memory)
    ink = np.where(np.array(Image.open(file)), -1, 1)
    for picture in (file, Image.open(file).convert("RGB"), ink, ink.ravel()):
        assert np.array_equal(next(hwhop.trace(memory, starts=picture)).state, ink.ravel())
        answer = hwhop.run(memory, starts=picture)
        assert answer.names[answer.match] == "P"
