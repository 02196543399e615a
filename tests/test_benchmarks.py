import pytest
import xarray as xr

import techladder
from benchmarks import large_study


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "by"), [(large_study.SHARES, 5), (large_study.ORDERS, 12)])
def test_the_study_of_the_peers_size_has_every_technology_at_work(tmp_path, rule, by):
    """Orders take their lead time."""
    data = techladder.run(large_study.load(tmp_path / "large", rule)).data
    assert (data.sizes["region"], data.sizes["technology"]) == (71, 22)
    assert (data.capacity.isel(year=by).sum("region") > 0).all()


@pytest.mark.slow
def test_its_regions_add_up_to_the_world_and_what_is_under_way_there(tmp_path):
    changes = {"end_year": 2025, "scenarios": {"none": {}}}
    studies = large_study.load(tmp_path / "large", changes), techladder.load("world", overrides=changes)
    split, whole = (techladder.run(study).data[["capacity_additions", "pumped_storage"]] for study in studies)
    xr.testing.assert_allclose(split.sum("region").reindex_like(whole.sum("region")), whole.sum("region"), rtol=1e-3)
