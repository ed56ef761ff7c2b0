"""What a study tells its user to do, and on what grounds."""

from pathlib import Path

import numpy as np
import optuna
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

from sweep.cli import main
from sweep.config.request import Request
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.inline import inline_pool
from sweep.store.folder import open_folder
from sweep.tuning.plan import make_tuning_plan
from sweep.tuning.report import how_chosen
from sweep.tuning.sampling import importances_of
from sweep.tuning.search import Search
from sweep.tuning.study import open_study
from sweep.tuning.trials import Trial
from tests.sweep.pages import Page, rows
from tests.sweep.support import SMALL_GP, UNTRACKED, mlflow_runs, said, table

# A larger k brings the order nearer to SPT's. If it `turns`, not so on test instances.
NOISY = """
import numpy as np

def order(jobs, rng, k=0.0, turns=False):
    sign = -1 if turns and jobs.name.startswith("test") else 1
    return np.argsort(sign * k * jobs.p + rng.normal(0, 30, jobs.n))
"""
STUDY = ["method._target_=noisy.order", "tune.space.k={low:0.0,high:5.0}", "tune.trials=4"]
STUDY += ["problem.n=10", "problem.T=0.8", "problem.R=0.2", "tune.seeds=2", "tune.final_seeds=8"]
GP = ["method=formula", "problem.n=10", *SMALL_GP, "tune.seeds=2", "tune.final_seeds=3"]


def tune(*words):
    Path("noisy.py").write_text(NOISY)
    return main(["tune", *UNTRACKED, "out=out", *words])


def test_settings_are_recommended_only_if_they_win_the_final_comparison(capsys):
    assert tune(*STUDY) == 0
    printed = capsys.readouterr()
    text = " ".join(printed.out.split())
    assert "% better" in text and "Use these settings" in text and "run out/best.yaml" in text
    assert "Resuming" not in printed.err

    assert tune(*STUDY, "+method.turns=true") == 0
    text = said(capsys)
    assert "% worse" in text and "best.yaml" not in text
    assert "Keep the defaults: the tuned settings are significantly worse." in text

    assert tune(*STUDY, "tune.final_seeds=2") == 0
    text = said(capsys)
    assert "Keep the defaults: the lead of the tuned settings may be chance" in text
    assert "with 2 seeds no p below 0.5 is possible. Raise tune.final_seeds to at least 6" in text


def test_the_report_and_mlflow_have_the_same_figures_and_the_report_explains_them():
    assert tune(*GP, "tune.trials=12", "report=true", "tracking=mlflow") == 0
    runs = {each.info.run_name: each.data for each in mlflow_runs()}
    for side, row in rows("sides").items():
        (logged,) = (data for name, data in runs.items() if name.startswith(f"final: {side}"))
        figures = {name: float(value) for name, value in row.items() if name != "settings"}
        assert figures == pytest.approx({name: logged.metrics[name] for name in figures})
    assert "Keep the defaults" in runs["tune-formula-setvar3"].tags["mlflow.note.content"]
    assert runs["trial 1"].metrics["validation_value"] > runs["trial 1"].metrics["objective"]
    text = Page().text
    assert "mean absolute deviation" in text and "Lower is better" in text
    for row in rows("importance").values():
        assert float(row["90% from"]) < float(row["share %"]) < float(row["90% to"])


def test_the_models_pick_is_not_called_the_best_on_the_validation_instances():
    plan = make_tuning_plan(Request.of(GP))
    trials = [Trial(k, {}, "complete", [score]) for k, score in enumerate([3, 4, 2, 1])]
    assert "expects to be best. 3 trials had a lower" in how_chosen(plan, trials, trials[1])
    assert how_chosen(plan, trials, trials[3]) == "Trial 3 has the lowest validation MADO."


def test_importance_is_steady_and_goes_by_the_rates_that_ran():
    space, rng = make_tuning_plan(Request.of(GP)).space, np.random.default_rng(0)
    rates = ["crossover_rate", "subtree_mutation_rate", "point_mutation_rate"]

    def trials(effect):
        for number in range(40):
            point = {key: rng.uniform() for key in rates} | {"elitism": int(rng.integers(5))}
            values = space.settings(point)
            scores = effect * values["crossover_rate"] + rng.normal(0, 1, 3)
            # The weights that were drawn would point at another key.
            yield Trial(number, values, "complete", scores.tolist(), point={"elitism": number % 5})

    found = importances_of(space, list(trials(effect=20)))
    assert next(iter(found)) == "crossover_rate"
    assert found["crossover_rate"].low > found["elitism"].high

    noise = list(trials(effect=0))
    whole = importances_of(space, noise)
    assert whole["elitism"].high - whole["elitism"].low > 0.3
    for left_out in range(0, 40, 5):
        for key, each in importances_of(space, noise[:left_out] + noise[left_out + 1 :]).items():
            assert whole[key].low <= each.share <= whole[key].high


@pytest.mark.parametrize("sampler", ["model", "tpe"])
def test_trials_that_another_program_added_join_the_study(sampler):
    words = [*STUDY, f"tune.sampler={sampler}", "report=true"]
    assert tune(*words) == 0
    study = optuna.load_study(
        study_name=None, storage=JournalStorage(JournalFileBackend("out/study.jsonl"))
    )
    ours = {"distributions": study.trials[0].distributions}
    other = {"distributions": {"j": optuna.distributions.IntDistribution(0, 9)}}
    study.add_trial(optuna.trial.create_trial(params={"k": 2.5}, value=1e3, **ours))
    study.add_trial(optuna.trial.create_trial(params={"j": 1}, value=2e3, **other))
    study.add_trial(optuna.trial.create_trial(state=optuna.trial.TrialState.PRUNED))
    assert tune(*words, "tune.trials=16") == 0
    trials = table("trials")
    assert len(trials) == 16 and (trials[4]["objective"], trials[4]["method.k"]) == ("1000", "2.5")
    assert "k" in "".join(rows("importance"))


@pytest.mark.parametrize(("executor", "most"), [("inline", 1), ("cluster", 2)])
def test_one_worker_of_a_cluster_has_a_task_waiting_for_an_autoscaler_to_see(executor, most):
    plan = make_tuning_plan(Request.of([*GP, "tune.trials=4", f"executor={executor}"]))
    with (
        open_folder(Path("out")) as folder,
        open_study(plan, folder.path) as study,
        inline_pool() as pool,
    ):
        dispatcher, out_at_once, submit = Dispatcher(pool, folder.journal), [], pool.submit

        def counted_submit(tasks, checkpoints):
            out_at_once.append(dispatcher.unfinished)
            submit(tasks, checkpoints)

        pool.submit = counted_submit
        search = Search(plan, study, folder.journal, dispatcher, [])
        while search.unfinished:
            list(search.step())
    assert max(out_at_once[-3:]) == most  # the first ones are optima
