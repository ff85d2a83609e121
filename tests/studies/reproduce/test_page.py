import re
from dataclasses import replace

import pytest

from hwhop.backends.choice import Backend
from hwhop.studies.reproduce import logic, memory, rooks, symmetry, tsp
from hwhop.studies.reproduce.page import Chapter, Check, html
from hwhop.studies.reproduce.topic import Finding, Table, Topic


@pytest.mark.parametrize("module", [symmetry, rooks, tsp])
def test_every_result_holds(module):
    assert [finding.claim for finding in module.study().findings if not finding.holds] == []


def test_of_the_memory_results_only_the_reported_noise_figures_fail():
    (failed,) = (finding for finding in memory.study().findings if not finding.holds)
    assert (failed.source, failed.published) == (memory.REPORT, "0.66, 0.64, 0.58, 0.36")
    assert "one pattern of one set" in failed.remark


def test_the_page_stands_alone_and_the_verilog_agrees(cli, tmp_path):
    result = cli("reproduce", "--topic", "symmetry", "-o", tmp_path / "page.html", "--json")
    assert (result.status, result.json["verilog_agreed"]) == (0, True)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert {link[0] for link in re.findall(r'(?:src|href)="(#|data:|[^"]*)', page)} == {"#", "d"}
    assert "6 basins of 13" in page


def test_a_disagreement_exits_1(cli, tmp_path, monkeypatch):
    run = Backend.run

    def faulty(self, job, **options):
        changed = replace(job, starts=-job.starts) if self.backend == "rtl" else job
        return run(Backend(), changed, **options)

    monkeypatch.setattr(Backend, "run", faulty)
    result = cli("reproduce", "--topic", "symmetry", "-o", tmp_path / "page.html")
    assert result.status == 1
    assert "✗ disagreed" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_text_stays_text():
    text = "<script>"
    finding, table = Finding(*[text] * 4, False, text), Table(text, [text], [[text]])
    page = html(
        [Chapter("a", Topic(text, text, [finding], tables=[table]), [Check(text, text, 1, text)])]
    )
    assert text not in page
    assert "✗ does not hold" in page


@pytest.mark.parametrize(
    ("module", "part"), [(rooks, "study"), (logic, "study"), (memory, "_dynamics")]
)
def test_interrupted_runs_are_not_reported_as_findings(module, part, monkeypatch):
    run_model = module.run_model

    def interrupted(job, **options):
        return replace(run_model(job, **options), interrupted=True)

    monkeypatch.setattr(module, "run_model", interrupted)
    with pytest.raises(KeyboardInterrupt):
        getattr(module, part)()
