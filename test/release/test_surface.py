"""Each text file here is the stable surface of one release. Never edit one: mend the code."""

import argparse
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import create_model

from support import surface
from support.surface import PARTS

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


def released(path, part):
    pairs = (line.split(" | ", 1) for line in path.read_text().splitlines())
    return {fact for name, fact in pairs if name == part.__name__}


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.__name__)
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_was_released_still_holds(release, part):
    facts = released(release, part)
    assert facts
    assert sorted(facts - set(part())) == []


@pytest.mark.ros
def test_every_released_node_can_be_imported():
    modules = sorted({fact.split()[-1] for path in RELEASES for fact in released(path, surface.nodes)})
    check = "; ".join(f"from {module} import main" for module in modules)
    subprocess.run([sys.executable, "-c", check], check=True)


@pytest.mark.parametrize(
    ("name", "text", "holds"),
    [
        ("Pick.msg", "string pod  # a comment\nint32 units\nstring bin", True),
        ("Pick.msg", "string pod\nstring bin\nint32 units", False),
        ("Pick.msg", "string pod\nint64 units", False),
        ("LiftState.msg", "string pod\nint32 units\nstring bin", False),
    ],
)
def test_a_field_may_only_be_appended_and_not_to_what_robots_have_compiled(tmp_path, name, text, holds):
    path = tmp_path / name
    path.write_text("string pod\nint32 units")
    before = set(surface.interface_facts(path))
    path.write_text(text)
    assert (before <= set(surface.interface_facts(path))) == holds


@pytest.mark.parametrize(("required", "holds"), [(False, True), (True, False)])
def test_a_new_option_must_be_optional(required, holds):
    parser = argparse.ArgumentParser()
    before = set(surface.parser_facts("rmfs x", parser))
    parser.add_argument("--new", required=required)
    assert (before <= set(surface.parser_facts("rmfs x", parser))) == holds


@pytest.mark.parametrize(
    ("fields", "holds"),
    [
        ({"a": (int, 1), "b": (int, 0)}, True),
        ({"a": (int, 2)}, False),
        ({"a": (int, 1), "b": (int, ...)}, False),
        ({}, False),
    ],
)
def test_a_setting_keeps_its_default_and_a_new_one_has_one(fields, holds):
    def facts(**fields):
        schema = create_model("Section", **fields).model_json_schema()
        return set(surface.schema_facts("settings", schema, schema))

    assert (facts(a=(int, 1)) <= facts(**fields)) == holds
