"""Simulated seconds per second of `rmfs simulate`, with a backlog that never runs out and no trace.

python benchmarks/simulation_speed.py --robots 8 --until 3000 [--map F] [--method split] [--config F]
python benchmarks/simulation_speed.py --robots 1000 --until 600 --generated

Also prints how busy the pickers were after a warm-up. Loading the files and compiled code is timed apart.
"""

import argparse
import resource
import tempfile
import time

from floors import generated_map

from rmfs_ros.cli.options import add_run_options, overrides_from
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import build_scenario, faults_in, load_layout, refuse_faults
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.sim.run import Simulation

WARM_UP = 300.0
ORDERS_A_STATION_HOUR = 120  # more than a picker can do
SKUS_A_ROBOT = 6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_run_options(parser)
    parser.add_argument("--skus", type=int, default=100)
    parser.add_argument("--pods", type=int, default=100, help="how many hold stock")
    parser.add_argument("--skus-per-pod", type=int, default=2)
    parser.add_argument(
        "--generated", action="store_true", help="a floor made for the fleet, with all its pods stocked"
    )
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if args.generated:
            args.map, args.skus, args.skus_per_pod = generated_map(folder, args.robots), SKUS_A_ROBOT * args.robots, 3
        measure(args)


def measure(args: argparse.Namespace) -> None:
    began = time.process_time()
    settings = load_settings(args.config, {"method": "sequential", "until": 3000, **overrides_from(args)})
    layout = load_layout(settings)
    refuse_faults(settings, faults_in(layout))
    pods = layout.pod_count if args.generated else args.pods
    backlog = 500 + round(ORDERS_A_STATION_HOUR * len(layout.stations) * settings.until / 3600)
    orders, stock = draw_instance(backlog, args.skus, pods, args.skus_per_pod, settings.seed)
    scenario = build_scenario(settings, layout, orders, stock)
    Simulation(build_scenario(settings.model_copy(update={"until": 5}), layout, orders[:1], stock)).run()

    loaded, wall = time.process_time(), time.perf_counter()
    simulation = Simulation(scenario)
    simulation.loop.run(WARM_UP)
    warm = simulation.report()
    report = simulation.run().report
    cpu, wall = time.process_time() - loaded, time.perf_counter() - wall
    handling = (report.items_picked - warm.items_picked) * layout.stations[0].handling_time
    print(
        f"{len(scenario.robots)} robots, {settings.method}: {settings.until / cpu:.0f} s per CPU second "
        f"({settings.until / wall:.0f} per wall second; loading {loaded - began:.1f} s), "
        f"{1e6 * cpu / report.distance_m:.0f} µs a metre, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB, "
        f"pickers busy {handling / (len(layout.stations) * (settings.until - WARM_UP)):.1%}, "
        f"{report.visits_per_order:.2f} visits an order, "
        f"robots at {report.distance_m / settings.until / len(scenario.robots):.2f} m/s"
    )


if __name__ == "__main__":
    main()
