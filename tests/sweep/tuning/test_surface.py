import math

import numpy as np
from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

from sweep.tuning.sampling import Model
from sweep.tuning.trials import Trial, best_trial

DIMENSIONS = {
    "size": IntDistribution(10, 1000, log=True),
    "rate": FloatDistribution(0, 1),
    "style": CategoricalDistribution(["a", "b", "c"]),
    "pressure": CategoricalDistribution([0.1, 0.0, 0.01]),
    **{f"idle{k}": FloatDistribution(0, 1) for k in range(4)},
}


def truth(point):
    cost = math.log10(point["size"] / 60) ** 2 + 2 * (point["rate"] - 0.7) ** 2
    return cost + 0.4 * (point["style"] != "b") + 3 * point["pressure"]


def at_random(rng):
    point = {key: rng.uniform() for key in DIMENSIONS} | {"size": round(10 ** rng.uniform(1, 3))}
    return point | {key: DIMENSIONS[key].choices[rng.integers(3)] for key in ("style", "pressure")}


def study(seed, noise, count, guided):
    rng, model, trials = np.random.default_rng(seed), Model(DIMENSIONS), []
    for number in range(count):
        point = (guided and model.propose(trials, number, seed + number)) or at_random(rng)
        scores = list(truth(point) + noise * rng.standard_normal(3))
        trials.append(Trial(number, point, "complete", scores, point=point))
    return model, trials


def test_under_noise_the_model_ends_nearer_the_optimum_than_the_best_random_trial():
    ours, random = [], []
    for seed in range(8):
        model, trials = study(seed, noise=0.8, count=70, guided=True)
        ours.append(truth(model.favourites(trials)[0].point))
        random.append(truth(best_trial(study(seed, 0.8, 70, guided=False)[1]).point))
    assert np.mean(ours) < 0.6 * np.mean(random)


def test_without_noise_the_favourite_is_the_trial_that_scored_best():
    model, trials = study(0, noise=0, count=30, guided=False)
    trials[7] = trials[7]._replace(scores=[-0.1] * 3)
    assert model.favourites(trials)[0] is trials[7]


def test_failed_unstable_and_unplaced_trials_do_no_harm():
    model, trials = study(1, noise=0.1, count=30, guided=False)
    trials[0] = trials[0]._replace(point={})
    trials[1] = trials[1]._replace(state="failed", scores=())
    trials[2] = trials[2]._replace(scores=[math.inf, math.nan, 1.0])
    assert truth(model.favourites(trials)[0].values) < np.median([truth(t.values) for t in trials])
    point = model.propose(trials, 30, seed=0)
    assert type(point["size"]) is int and 10 <= point["size"] <= 1000


def test_equal_scores_leave_the_defaults_the_winner():
    model, trials = study(2, noise=0, count=15, guided=False)
    assert model.favourites([trial._replace(scores=[5.0] * 3) for trial in trials])[0].number == 0
