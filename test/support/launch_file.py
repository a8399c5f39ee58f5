"""`launch` is not on PyPI, so the launch file is read rather than run."""

import ast

from rmfs_ros.bundled import bundled_path


def launch_file():
    return ast.parse(bundled_path("launch/warehouse.launch.py").read_text())


def declared_arguments():
    assignments = (node for node in launch_file().body if isinstance(node, ast.Assign))
    return next(ast.literal_eval(node.value) for node in assignments if node.targets[0].id == "ARGUMENTS")
