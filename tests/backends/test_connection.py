import pytest

from hwhop.backends import rtl
from hwhop.backends.connection import Connection
from hwhop.spec.errors import InputError, ToolError
from hwhop.spec.kinds import design_for, make_design
from tests.virtual import SMALL, divergence, sample_jobs


def test_a_connection_outlives_a_job_for_which_no_simulator_can_be_made(monkeypatch):
    [job] = sample_jobs(1)
    assert design_for(job, SMALL.lanes) == SMALL
    [too_few_genes] = sample_jobs(1, make_design("genes", genes=1, regulators=1))
    [larger] = sample_jobs(1, make_design(neurons=SMALL.neurons + 1, weight_bits=2))

    def fail(*arguments, **options):
        raise ToolError("planted")

    with Connection(lanes=SMALL.lanes) as connection:
        connection.run(job)
        with pytest.raises(InputError, match="lanes"):
            connection.run(too_few_genes)
        assert divergence(job, connection.run(job)) is None

        with monkeypatch.context() as patched, pytest.raises(ToolError, match="planted"):
            patched.setattr(rtl, "compile_simulator", fail)
            connection.run(larger)
        assert divergence(job, connection.run(job)) is None
