from rmfs_ros.settings import Settings
from rmfs_ros.study.plan import PARTS, PLAIN, SIZES, WAITING, Instance, Run, Variant, plan_runs
from rmfs_ros.study.runs import settings_for

METHODS = ("sequential", "integrated", "split", "timesplit")


def test_the_main_part_is_24_instances_by_3_methods_and_2_baselines_by_seeds():
    runs = plan_runs(["main"], SIZES, METHODS, ["paper"], seeds=10)
    assert len(runs) == 24 * 5 * 10
    assert len({run.instance.seed for run in runs}) == 24


def test_parts_share_their_runs_and_objectives_share_the_baseline():
    runs = plan_runs(PARTS, SIZES, METHODS, ["paper", "lookahead"], seeds=1)
    assert len({run.name for run in runs}) == len(runs) == 24 * 8 + 8 * 2 + 8 * 9 * 2 + 8 * 8


def test_large_instances_are_prefiltered_except_for_the_baselines_which_always_run():
    runs = plan_runs(["large"], SIZES, ["split"], ["paper"], seeds=1)
    assert {run.instance.orders for run in runs} == {2000}
    assert {run.variant for run in runs} == {PLAIN, WAITING, Variant("split", "paper", prefilter=10)}


def test_each_baseline_has_its_own_pod_match_whatever_the_config_says():
    config, instance = Settings(planner={"pod_match": "plain"}), Instance(50, 20, 50, 2)
    matches = [settings_for(Run(instance, variant, 0), config).planner.pod_match for variant in (PLAIN, WAITING)]
    assert matches == ["plain", "waiting"]


def test_a_run_sets_its_own_settings_and_keeps_the_rest_of_the_config():
    config = Settings(planner={"budget": 0.5}, stations={"capacity": 9})
    settings = settings_for(Run(Instance(50, 20, 50, 2), Variant("timesplit", "paper", 20, 10), 3), config)
    assert (settings.method, settings.objective, settings.seed) == ("timesplit", "paper", 3)
    assert (settings.planner.prefilter, settings.planner.budget) == (20, 0.5)
    assert (settings.stations.packing_capacity, settings.stations.capacity) == (10, 9)
