from hwhop.studies.reproduce.genes import study


def test_the_topic():
    topic = study()
    assert [finding.holds for finding in topic.findings] == [True, True]
    assert sum(int(basin) for _, basin, _ in topic.tables[0].rows) == 32
