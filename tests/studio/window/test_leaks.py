from support.studio import shop
from support.window_rounds import census, one_round


def test_rounds_of_open_run_rewind_and_close_leave_nothing_behind(window):
    one_round(window, shop(), 8)
    before = census(window)
    for _ in range(3):
        one_round(window, shop(), 8)
    after = census(window)
    assert {name: count for name, count in after.items() if count > before[name]} == {}
    assert after["canvas items"] == 0
