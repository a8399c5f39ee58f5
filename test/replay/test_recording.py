import json
import math
import random

import pytest

from rmfs_ros.cli.main import main
from rmfs_ros.errors import InputError
from rmfs_ros.files.results.trace import MAP_FILE, TraceWriter
from rmfs_ros.replay.recording import Recording
from support.runs import scenario

SITE = {
    "robot": {"radius": 0.35, "lift_time": 2.2},
    "pod_radius": 0.45,
    "stations": {"s1": {"x": 20, "y": 0}},
    "pods": {"p1": {"x": 0, "y": 0, "stock": {}}},
}


@pytest.fixture
def trace(tmp_path):
    """r1 lifts p1 until 5 s, drives east at 1 m/s but stands at x = 5 from 10 s to 40 s, and lowers it at x = 10."""
    rows = ["t,robot,x,y,theta,pod"]
    for tick in range(1001):
        t = tick / 10
        x = min(max(t - 5, 0), 5) + min(max(t - 40, 0), 5)
        rows += [f"{t:.1f},r1,{x:.4f},0,0,{'p1' if 5 <= t < 47.2 else ''}", f'{t:.1f},"r,2",20,0,0,']
    (tmp_path / "robots.csv").write_text("\n".join(rows) + "\n")
    (tmp_path / "site.json").write_text(json.dumps(SITE))
    (tmp_path / "picks.csv").write_text("t,station,pod,order_id,sku,quantity\n50,s1,p1,o2,b,3\n20,s1,p1,o1,a,2\n")
    return tmp_path


def times(clip):
    return [frame["t"] for frame in clip["frames"]]


def play(recording, step):
    """Clip after clip, as the page asks for them."""
    played = [recording.start]
    while played[-1] < recording.end:
        clip = times(recording.clip(played[-1], step))
        assert clip == sorted(set(clip))
        assert clip[0] <= played[-1] < clip[-1]
        played += [t for t in clip if t > played[-1]]
    return played


def test_slow_play_shows_every_frame_and_fast_play_skips(trace):
    recording = Recording(trace)
    assert not recording.warnings
    assert play(recording, 0.1) == [tick / 10 for tick in range(1001)]
    assert len(play(recording, 4)) in range(22, 28)
    assert recording.clip(0, 0.1)["frames"][0]["robots"] == [["r1", 0, 0, 0, ""], ["r,2", 20, 0, 0, ""]]


def test_a_clip_knows_where_pods_were_left_and_what_was_picked_before_it(trace):
    recording = Recording(trace)
    early, late = recording.clip(0, 0.1), recording.clip(90, 0.1)
    assert [stay[1:] for stay in early["pods"]["p1"]] == [(0, 0)]
    assert [stay[1:] for stay in late["pods"]["p1"]] == [(10, 0)]
    assert not early["picks"]
    assert [pick[3] for pick in late["picks"]] == ["o1", "o2"]


def test_congestion_is_standing_on_the_way_and_not_on_a_place_or_at_the_picker(trace):
    [(x, y, seconds)] = Recording(trace).summary()["heat"]["waiting"]
    assert (x, y, seconds) == (5, 0, pytest.approx(30, abs=2))


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_trace_plays_from_start_to_end(trace, seed):
    rng, data = random.Random(seed), bytearray((trace / "robots.csv").read_bytes())
    junk = [
        b"\0" * 9000,
        b"\n999999.0,r1,1,1,0,\n",
        b"\n3.0,r1,1,1,0,\n",
        b"\n7,r1,nan,inf,0,\n",
        b'"',
        b"\xff\r",
        b"9",
    ]
    for _ in range(12):
        at = rng.randrange(2000, len(data) - 8000)
        data[at : at + rng.choice([0, 1, 40, 4000])] = rng.choice(junk)
    (trace / "robots.csv").write_bytes(data[: -rng.randrange(1, 30)])
    recording = Recording(trace)
    assert "robots.csv" in recording.warnings[0]
    assert (recording.start, recording.end) == (0, pytest.approx(100, abs=1))
    for step in (0.1, 0.27, 4):
        assert play(recording, step)[-1] == recording.end
    assert all(
        math.isfinite(value) for spots in recording.summary()["heat"].values() for spot in spots for value in spot
    )


def test_damaged_picks_and_a_damaged_map_are_warned_of(trace):
    (trace / "picks.csv").write_text("t,station,pod,order_id,sku,quantity\nnan,s1,p1,o,a,1\n20,s1,p1,o1,a,2\n30,s1,p")
    (trace / MAP_FILE).write_text("grid: [")
    recording = Recording(trace)
    assert [warning.partition(":")[0] for warning in recording.warnings] == [
        "No lanes are shown",
        "picks.csv is damaged; rows left out",
    ]
    assert len(recording.clip(90, 0.1)["picks"]) == 1


def test_picks_in_other_columns_are_not_misread_and_a_byte_order_mark_is_no_damage(trace):
    (trace / "picks.csv").write_text("t,station,pod,sku,order_id,quantity\n20,s1,p1,a,o1,2\n")
    (trace / "site.json").write_text(json.dumps(SITE), encoding="utf-8-sig")
    recording = Recording(trace)
    assert "picks.csv, line 1: expected the header" in recording.warnings[0]
    assert recording.clip(90, 0.1)["picks"] == []


def test_picks_in_a_code_page_are_shown_with_a_warning(trace):
    (trace / "picks.csv").write_text("t,station,pod,order_id,sku,quantity\n20,s1,p1,Tür,a,2\n", encoding="cp1252")
    recording = Recording(trace)
    assert "picks.csv is not UTF-8" in recording.warnings[0]
    assert len(recording.clip(90, 0.1)["picks"]) == 1


def test_the_simulators_trace_brings_its_lanes(trace):
    run, poses = scenario(), (trace / "robots.csv").read_text()
    TraceWriter(trace, run).close()
    (trace / "robots.csv").write_text(poses)
    assert sorted(Recording(trace).layout.lanes) == sorted(run.layout.lanes)


def test_a_trace_that_is_overwritten_while_it_plays_says_so(trace):
    recording = Recording(trace)
    (trace / "robots.csv").write_text("t,robot,x,y,theta,pod\n")
    with pytest.raises(InputError, match="has changed"):
        recording.clip(50, 0.1)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("site.json", None, "site.json: cannot be read"),
        ("site.json", '{"robot": ', "site.json: damaged"),
        ("site.json", json.dumps({**SITE, "pods": {"p1": {"x": "left"}}}), "site.json: pods.p1.x"),
        ("robots.csv", None, "robots.csv: cannot be read"),
        ("robots.csv", "", "robots.csv, line 1"),
        ("robots.csv", "t,robot,x,y,theta,pod\nrubbish\n", "robots.csv: holds no poses"),
    ],
)
def test_what_cannot_be_played_is_refused_with_the_cause(trace, capsys, name, text, cause):
    (trace / name).unlink()
    if text is not None:
        (trace / name).write_text(text)
    assert main(["view", str(trace), "--port", "0"]) == 2
    assert cause in capsys.readouterr().err


def test_another_address_than_loopback_needs_a_token(trace, capsys, monkeypatch):
    monkeypatch.delenv("RMFS_TOKEN", raising=False)
    monkeypatch.setattr("rmfs_ros.cli.view.listen", lambda *args: pytest.fail("it would listen"))
    assert main(["view", str(trace), "--host", "0.0.0.0"]) == 2
    assert "RMFS_TOKEN" in capsys.readouterr().err
