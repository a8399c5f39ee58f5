import pytest

from support.three_days import Shop


@pytest.mark.ros
def test_three_days_on_one_state_pick_each_order_once_on_its_day_and_name_the_late_ones(ros_domain, tmp_path):
    shop = Shop(tmp_path, orders_a_day=4, minutes=2)
    runs = [shop.work(day, speed=40) for day in range(3)]
    assert {"0-0", "1-0", "2-0"} <= shop.judge(runs[-1].stdout) <= {f"{day}-{n}" for day in range(3) for n in (0, 3)}
    assert "goes on at 2027-03-28T08:00:00+02:00" in runs[1].stderr
    assert "5 new orders, 4 known already" in runs[2].stderr
    assert runs[2].stderr.count("(Order Status is 'Completed')") == 1
