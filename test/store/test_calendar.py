"""What a file's times mean on a state that is older than the file."""

import time
from contextlib import closing
from datetime import datetime

import pytest

from rmfs_ros.bringup.parameters import load_run
from rmfs_ros.errors import InputError
from rmfs_ros.messages.order_changes import ChangeOrder
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.store.calendar import news_of_file, on_calendar, pass_the_night, refuse_doubtful_dates
from rmfs_ros.store.initial_state import check_files
from rmfs_ros.store.journal import StoredJournal
from rmfs_ros.warehouse.orders import OrderLine

DAY = 86400
MONDAY = "m,x,1,2026-03-02 08:00,2026-03-02 09:00\n"
TUESDAY = "t,a,1,2026-03-03 08:10,2026-03-03\n"


class State:
    """Only `a` is in stock, and nothing is ever picked."""

    def __init__(self, folder, journal):
        self.folder, self.journal = folder, journal
        (folder / "stock.csv").write_text("pod_id,sku,quantity\np1,a,9\n")

    def read(self, rows, **values):
        (self.folder / "orders.csv").write_text("order_id,sku,quantity,placed_at,due_at\n" + rows)
        files = {"orders": self.folder / "orders.csv", "inventory": self.folder / "stock.csv", "state": self.folder}
        return load_run({"map": "small", **{key: str(path) for key, path in files.items()}, **values}).scenario

    def start(self, rows, now=0.0, epoch=None, **values):
        scenario = on_calendar(self.read(rows, **values), self.journal, now, epoch)
        check_files(scenario, self.journal, self.folder)
        self.manager = OrderManager(scenario, lambda message: None, self.journal, now)
        self.manager.wake(now)
        self.journal.commit()
        return self.manager.book.orders


@pytest.fixture
def state(tmp_path):
    with closing(StoredJournal(tmp_path, sync=False)) as journal:
        yield State(tmp_path, journal)


def test_a_later_days_dates_count_from_the_first_days_start_in_the_stored_zone(state):
    assert state.start(MONDAY, time_zone="Asia/Tokyo")["m"].placed_at == 0
    order = state.start(TUESDAY, now=900.0)["t"]
    assert (order.status, order.placed_at, order.due_at) == (OrderStatus.SCHEDULED, DAY + 600, DAY + 16 * 3600 - 1)


def test_with_real_robots_past_orders_start_at_once_and_keep_their_dates(state):
    noon = datetime.fromisoformat("2026-03-03T12:00Z").timestamp()
    orders = state.start(TUESDAY + "undated,a,1,,2026-03-04 12:00\n", now=5.0, epoch=noon, time_zone="UTC")
    assert (orders["t"].status, orders["t"].placed_at, orders["t"].arrived_at) == (OrderStatus.BACKLOG, -13800, 5)
    assert (orders["undated"].placed_at, orders["undated"].due_at) == (5, DAY)


def test_a_state_from_before_calendars_gets_its_own_from_an_order_that_it_knows(state):
    state.start(MONDAY, time_zone="UTC")
    state.journal.delete("run", "calendar")
    state.journal.commit()
    assert state.start(TUESDAY + MONDAY, now=900.0, time_zone="UTC")["t"].placed_at == DAY + 600


def test_seconds_count_from_the_start_at_which_their_file_first_came(state):
    state.start("first,a,1,0,\n")
    assert state.start("second,a,1,0,60\n", now=500.0)["second"].due_at == 560
    assert state.start("second,a,1,0,60\nthird,a,1,300,\n", now=700.0)["third"].placed_at == 800


def test_a_simulation_passes_the_night_but_neither_work_nor_orders_to_come(state):
    def morning(rows, **values):
        return pass_the_night(state.read(rows, **values), state.journal, 900.0)[0]

    state.start(MONDAY + "open,a,1,2026-03-02 08:00,\n", time_zone="UTC")
    assert (morning(MONDAY), morning("noon,a,1,2026-03-02 12:00,\n"), morning(TUESDAY, until=5000.0)) == (900,) * 3
    assert morning(MONDAY + TUESDAY) == DAY + 600
    state.start("noon,a,1,2026-03-02 12:00,\n", now=900.0)
    assert morning(TUESDAY) == 4 * 3600


def test_a_simulation_that_began_at_the_real_time_catches_up_with_it(state, monkeypatch):
    state.start("first,a,1,,\n")
    scenario, tomorrow = state.read("first,a,1,,\n"), time.time() + DAY
    assert pass_the_night(scenario, state.journal, 10.0) == (10, [])
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert pass_the_night(scenario, state.journal, 10.0)[0] == pytest.approx(DAY, abs=600)


def test_an_order_that_a_new_export_shows_otherwise_is_named_and_stands(state):
    state.start(MONDAY)
    edited = MONDAY.replace("x,1", "x,2")
    assert "which stand as they are: m" in list(news_of_file(state.read(edited), state.journal, 0.0, None))[-1]
    assert state.start(edited)["m"].lines == {"x": 1}


def test_changed_lines_do_not_contradict_the_file_that_the_order_came_from(state):
    state.start("o,a,1,,\n")
    state.manager.services()[ChangeOrder](ChangeOrder("o", (OrderLine("a", 2),)), 1.0)
    state.journal.commit()
    assert state.start("o,a,1,,\n")["o"].lines == {"a": 2}
    with pytest.raises(InputError, match="has other lines"):
        state.start("o,a,3,,\n")


def test_a_date_that_could_be_two_days_is_asked_about_before_it_is_stored(state):
    with pytest.raises(InputError, match="--date-order"):
        refuse_doubtful_dates(state.read("o,a,1,01/02/2020 08:00,\n"), state.journal)
