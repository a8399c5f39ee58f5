import re
from pathlib import Path

import pytest

from rmfs_ros.bringup.node_list import NODES
from rmfs_ros.bringup.parameters import PARAMETERS
from rmfs_ros.ros.topics import SERVICES, TOPICS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them of headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    def leads_somewhere(link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\(([^)\s]+)\)", prose(page))
    return [link for link in links if "://" not in link and not leads_somewhere(link)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert broken_links(page) == []


def test_a_missing_file_or_heading_is_a_broken_link(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## 3. A robot's `state`\n[a](#3-a-robots-state) [b](page.md#gone) [c](gone.md)\n```\n# gone\n```")
    assert broken_links(page) == ["page.md#gone", "gone.md"]


def test_the_manual_names_every_node_topic_service_and_parameter():
    manual = (ROOT / "docs/ros.md").read_text()
    names = [*NODES, *PARAMETERS, *(f"/{name}" for name in [*SERVICES.values(), *(t.name for t in TOPICS.values())])]
    assert [name for name in names if f"`{name}`" not in manual] == []
