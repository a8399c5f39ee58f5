"""The stable surface as a set of one-line facts. A change or a removal loses a fact; an addition only adds some.

To pin a release: `PYTHONPATH=test python -m support.surface > test/release/COMMIT.txt`.
"""

import argparse
import dataclasses
import importlib
import inspect
import json
from pathlib import Path

from fastapi.routing import APIRoute

from rmfs_ros import api
from rmfs_ros.assignment.backlog import OpenOrder
from rmfs_ros.assignment.snapshot import StationView
from rmfs_ros.bringup.parameters import PARAMETERS
from rmfs_ros.cli.main import COMMANDS
from rmfs_ros.files.maps.schema import MapFile
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.ros.topics import SERVICES, TOPICS
from rmfs_ros.settings import Settings
from rmfs_ros.settings.fleet import Fleet
from support.console import Site
from support.launch_file import declared_arguments

ROOT = Path(__file__).parents[2]
INTERFACES = ROOT / "rmfs_interfaces"
STABLE_TOPICS = ("Route", "Placement", "RobotState", "Report", "Progress", "PickDone")
COMPILED_INTO_ROBOTS = ("SetLift", "LiftState")
_LIMITS = (
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "minLength",
    "maxLength",
    "minItems",
    "maxItems",
)


def commands():
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"rmfs_ros.cli.{name.replace('-', '_')}").configure(parser)
        yield from parser_facts(f"rmfs {name}", parser)


def parser_facts(command, parser):
    needed = [action for action in parser._actions if action.required]
    yield f"{command}: needs {[action.option_strings or 'an argument' for action in needed]}"
    positionals = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                yield from parser_facts(f"{command} {name}", child)
            continue
        for name in action.option_strings or [f"argument {positionals.index(action)}"]:
            yield f"{command}: {name} takes {1 if action.nargs is None else action.nargs}"
            yield from (f"{command}: {name} may be {choice}" for choice in action.choices or ())
            if isinstance(action.default, (bool, int, float, str)) and action.default != argparse.SUPPRESS:
                yield f"{command}: {name} defaults to {action.default}"


def schema_facts(path, schema, root):
    if "$ref" in schema:
        target = root
        for key in schema["$ref"].split("/")[1:]:
            target = target[key]
        schema = {**target, **{key: value for key, value in schema.items() if key != "$ref"}}
    if "type" in schema:
        yield f"{path} may be {schema['type']}"
    if schema.get("type") == "object" and "properties" in schema:
        yield f"{path} needs {sorted(schema.get('required', []))}"
    if "default" in schema and not isinstance(schema["default"], dict):
        yield f"{path} defaults to {json.dumps(schema['default'])}"
    yield from (f"{path} has {key} {schema[key]}" for key in _LIMITS if key in schema)
    yield from (
        f"{path} may be {value!r}" for value in schema.get("enum", [schema["const"]] if "const" in schema else [])
    )
    for option in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from schema_facts(path, option, root)
    for name, child in schema.get("properties", {}).items():
        yield f"{path}.{name} exists"
        yield from schema_facts(f"{path}.{name}", child, root)
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            yield from schema_facts(f"{path}[]", schema[key], root)


def settings():
    for name, model in (("settings", Settings), ("fleet", Fleet), ("map", MapFile)):
        schema = model.model_json_schema()
        yield from schema_facts(name, schema, schema)


def routes():
    app = Site(load_scenario(Settings(map="small"))).app
    pages = [route.path for route in app.routes if isinstance(route, APIRoute) and not route.include_in_schema]
    yield from (f"page {path}" for path in pages if not path.startswith(("/ui/", "/api/")))
    spec = app.openapi()
    for path, methods in spec["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            parameters = operation.get("parameters", [])
            yield f"{route} needs {sorted(each['name'] for each in parameters if each.get('required'))}"
            for each in parameters:
                yield from schema_facts(f"{route} {each['in']} {each['name']}", each["schema"], spec)
            for content in operation.get("requestBody", {}).get("content", {}).values():
                yield from schema_facts(f"{route} body", content.get("schema", {}), spec)
            for status, response in operation["responses"].items():
                yield f"{route} answers {status}"
                for content in response.get("content", {}).values():
                    # An answer may gain fields that it always has.
                    facts = schema_facts(f"{route} {status}", content.get("schema", {}), spec)
                    yield from (fact for fact in facts if " needs " not in fact)


def interface_facts(path):
    """Fields count by their position, so one can only be appended. The messages inside are stable too."""
    for part, text in enumerate(path.read_text().split("\n---")):
        name = f"{path.name}{('', ' response')[part]}"
        lines = [" ".join(line.partition("#")[0].split()) for line in text.splitlines()]
        constants = [line for line in lines if "=" in line.partition(" ")[2]]
        fields = [line for line in lines if line and line not in constants]
        yield from (f"{name}: {constant}" for constant in constants)
        yield from (f"{name}: field {index} is {field}" for index, field in enumerate(fields))
        if path.stem in COMPILED_INTO_ROBOTS:
            yield f"{name}: has {len(fields)} fields and no more"
        for field in fields:
            inner = INTERFACES / "msg" / f"{field.split()[0].partition('[')[0].rpartition('/')[2]}.msg"
            if inner.exists():
                yield from interface_facts(inner)


def interfaces():
    for path in (
        *INTERFACES.glob("srv/*.srv"),
        *(INTERFACES / f"msg/{name}.msg" for name in (*STABLE_TOPICS, "LiftState")),
    ):
        yield from interface_facts(path)
    yield from (f"service {name} is {kind.__name__}" for kind, name in SERVICES.items())
    yield from (
        f"topic {topic.name} is {kind.__name__}" for kind, topic in TOPICS.items() if kind.__name__ in STABLE_TOPICS
    )


def launch_arguments():
    yield from (f"parameter {name} is {parameter.kind.__name__}" for name, parameter in PARAMETERS.items())
    yield from (f"launch argument {name}" for name in declared_arguments())


def python_api():
    """`Report` is among these, so the report's keys are too."""
    for name in api.__all__:
        yield f"api has {name}"
        value = getattr(api, name)
        if hasattr(value, "_fields"):
            yield from (f"api.{name}: field {index} is {field}" for index, field in enumerate(value._fields))
        elif dataclasses.is_dataclass(value):
            yield from (
                f"api.{name}: field {index} is {each.name}" for index, each in enumerate(dataclasses.fields(value))
            )
            yield from (f"api.{name} has {member}" for member in vars(value) if not member.startswith("_"))
        if inspect.isfunction(value) or hasattr(value, "_fields") or dataclasses.is_dataclass(value):
            parameters = inspect.signature(value).parameters.values()
            yield f"api.{name} needs {[p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]}"
            if inspect.isfunction(value):
                yield from (f"api.{name} takes {p.name} as {p.kind.name}" for p in parameters)
    for name, kind in (("stations", StationView), ("orders", OpenOrder)):
        yield from (f"api.Snapshot.{name}: field {index} is {field}" for index, field in enumerate(kind._fields))


def nodes():
    for path in (ROOT / "rmfs_ros/nodes").glob("*.py"):
        if '\nif __name__ == "__main__":\n    raise SystemExit(main())' in path.read_text():
            yield f"python -m rmfs_ros.nodes.{path.stem}"


PARTS = (commands, settings, routes, interfaces, launch_arguments, python_api, nodes)

if __name__ == "__main__":
    print("\n".join(f"{part.__name__} | {fact}" for part in PARTS for fact in sorted(set(part()))))
