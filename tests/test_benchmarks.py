import techladder
from benchmarks import large_study


def test_the_study_of_the_peers_size_has_every_technology_at_work(tmp_path):
    data = techladder.run(large_study.load(tmp_path / "large")).data
    assert (data.sizes["region"], data.sizes["technology"]) == (71, 22)
    assert (data.capacity.isel(year=5).sum("region") > 0).all()
