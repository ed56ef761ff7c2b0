import pytest

from solvers.core.errors import InputError
from solvers.parallel.generator import ShopFactors, generate
from solvers.single.generator import Point


@pytest.mark.parametrize("recipe", ["potts", "lee"])
def test_each_key_means_what_it_says(recipe):
    jobs = generate(Point(600, 0.6, 0.4), 0, floor=ShopFactors(4, 0.0, 0.5), recipe=recipe)
    makespan = 600 * (jobs.p.mean() + 0.3 * jobs.mean_setup) / 4
    assert jobs.mean_setup / jobs.p.mean() == pytest.approx(0.5, rel=0.06)
    assert 1 - jobs.d.mean() / makespan == pytest.approx(0.6, abs=0.03)
    spread = generate(Point(600, 0.6, 0.4), 0, floor=ShopFactors(4, 0.5, 0.5, 7), recipe=recipe)
    assert spread.r.max() / makespan == pytest.approx(0.5, rel=0.06)
    assert spread.setups.shape == (8, 7) and (spread.d >= spread.r + spread.p).all()


def test_an_instance_follows_from_its_seed_split_and_replication():
    draws = [(0, "test", 1), (0, "test", 1), (1, "test", 1), (0, "train", 1), (0, "test", 2)]
    found = [
        generate(Point(9, 0.5, 0.5), *draw, floor=ShopFactors(2)).fingerprint for draw in draws
    ]
    assert found[0] == found[1] and len(set(found)) == 4


def test_a_table_that_would_fill_the_memory_is_refused():
    with pytest.raises(InputError, match="set families"):
        generate(Point(50_000, 0.5, 0.5), 0, floor=ShopFactors(setup_severity=1))
