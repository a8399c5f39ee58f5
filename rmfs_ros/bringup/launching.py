"""What a launcher holds while its nodes run: the state, the ROS domain, and the parameters to hand on."""

import os
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rmfs_ros.bringup.address import listen, token_for
from rmfs_ros.bringup.domain import Domain, claim_domain, full_namespace
from rmfs_ros.bringup.node_list import CONSOLE, FOUNDER
from rmfs_ros.bringup.parameters import Run, checked
from rmfs_ros.bringup.params_file import read_params_files
from rmfs_ros.bringup.respawn import Respawner
from rmfs_ros.bringup.rviz import rviz_command
from rmfs_ros.bringup.shm_cleanup import sweep
from rmfs_ros.bringup.supervisor import node_command
from rmfs_ros.errors import InputError
from rmfs_ros.store.calendar import news_of_file, pass_the_night, refuse_doubtful_dates
from rmfs_ros.store.database import FILE_NAME
from rmfs_ros.store.folder import claim, default_folder, temporary_folder
from rmfs_ros.store.initial_state import check_files
from rmfs_ros.store.journal import StoredJournal, check_store

NODES_HELP = "Start only these nodes, with commas between them; unset: all."


@dataclass(frozen=True)
class Request:
    """`values` overrule the `params_files`. `rviz` is None to open it where that is possible."""

    values: Mapping[str, Any]
    nodes: str = ""
    namespace: str = ""
    params_files: Sequence[str] = ()
    ros_arguments: Sequence[str] = ()
    rviz: bool | None = False


@dataclass(frozen=True)
class Launch:
    run: Run
    commands: dict[str, list[str]]  # by node
    viewer: list[str] | None  # RViz's command
    domain: Domain
    respawner: Respawner
    notices: list[str]


@contextmanager
def launching(request: Request, environment: Mapping[str, str]) -> Iterator[Launch]:
    """Refuses bad input, and a state that is taken or damaged, before any node starts."""
    namespace = full_namespace(request.namespace)
    filed = read_params_files(request.params_files, namespace)
    run, parameters = checked({**filed.shared, **request.values}, namespace)
    ros_arguments = [*(["-r", f"__ns:={namespace}"] if namespace else []), *request.ros_arguments]
    nodes = _chosen(run, request.nodes)
    with ExitStack() as stack:
        stack.callback(sweep)
        folder = run.state or stack.enter_context(temporary_folder())
        for node in nodes:
            stack.enter_context(claim(folder, f"warehouse with its {node}"))
        if FOUNDER in nodes:
            claim(folder, FOUNDER).close()  # one that was started by hand
        domain = claim_domain(environment, run.scenario.hardware, nodes == run.nodes, FOUNDER in nodes, namespace)
        stack.enter_context(domain.claim)
        if CONSOLE in nodes:
            token_for(run.host, environment)
            listen(run.host, run.port or 0).close()
        news, epoch = _take_up(run, folder, nodes)
        parameters["state"] = os.fspath(folder.absolute())
        if run.on_system_clock and FOUNDER in nodes:
            parameters["epoch"] = epoch
        notices = [*filed.notices, *filter(None, [domain.notice]), *news]
        respawner = Respawner(has_an_end=run.exit_when_done or bool(run.scenario.settings.until))
        commands = {node: node_command(node, parameters | filed.by_node.get(node, {}), ros_arguments) for node in nodes}
        viewer = stack.enter_context(rviz_command(request.rviz, run, namespace, environment))
        yield Launch(run, commands, viewer, domain, respawner, notices)


def _chosen(run: Run, only: str) -> tuple[str, ...]:
    names = {name.strip() for name in only.split(",")} - {""}
    if unknown := sorted(names - set(run.nodes)):
        raise InputError(f"nodes: this run has no node {unknown[0]!r}, only {', '.join(run.nodes)}")
    return tuple(name for name in run.nodes if name in names or not names)


def _take_up(run: Run, folder: Path, nodes: tuple[str, ...]) -> tuple[list[str], float]:
    """What to say of the state, and the epoch that real robots would have."""
    if (folder / FILE_NAME).exists():
        check_store(folder)
    with closing(StoredJournal(folder)) as journal:
        # The order manager stores the beginning, so a start that fails sooner binds nobody to its files.
        resumed = check_files(run.scenario, journal, folder)
        news = [f"{'going on from the' if resumed else 'beginning a new'} state in {folder}"]
        # A warehouse that has moved into a namespace must not begin anew unnoticed.
        root = default_folder(os.environ)
        if not resumed and str(folder).startswith(f"{root}.") and (root / FILE_NAME).exists():
            news.append(f"there is a state in {root} too; if that is this warehouse's, stop, and name it with `state`")
        clocks = journal.load("clocks")
        epoch = clocks.get(FOUNDER, {}).get("epoch", float(int(time.time())) if run.epoch is None else run.epoch)
        now = max((clock["now"] for clock in clocks.values()), default=0.0)
        if run.state:
            refuse_doubtful_dates(run.scenario, journal)
        else:
            news = [f"the calendar may be wrong: {doubt}"] if (doubt := run.scenario.order_clock.doubt) else []
        if resumed and nodes == run.nodes and not (run.scenario.hardware or run.trace):
            now, passed = pass_the_night(run.scenario, journal, now)
            news += passed
        if resumed and FOUNDER in nodes:
            news += news_of_file(run.scenario, journal, now, epoch if run.on_system_clock else None)
    return news, epoch
