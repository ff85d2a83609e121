from hwhop.formats.figures import render
from hwhop.studies.reproduce.graded import study


def test_every_finding_holds_and_the_plots_draw():
    topic = study()
    assert topic.findings and [f.claim for f in topic.findings if not f.holds] == []
    assert all(render(plot.draw, "png").startswith(b"\x89PNG") for plot in topic.plots)
