from pytest import approx

from queuewright.model.edits import add_block
from support.models import once


def test_a_threshold_is_added_filled_in_and_removed_by_mouse(user):
    model, name = add_block(user.document.model, "level", (0, 0))
    user.document.edit("Add", model)
    user.select(name)
    user.click("add:thresholds")
    user.type("field:thresholds[1].value", "7")
    user.choose("field:thresholds[1].direction", "Rising")
    user.click("add:thresholds[1].set")
    user.type("field:thresholds[1].set[1]", "revenue = -1")
    user.find("field:thresholds[1].stop").click()
    wanted = {"value": 7, "direction": "rising", "set": ["revenue = -1"], "stop": True}
    assert user.block(name)["thresholds"] == [wanted]
    found = once(user.document.model)
    assert (found["model.clock"], found["revenue.last"]) == approx((7, -1))
    user.click("remove:thresholds[1]")
    assert "thresholds" not in user.block(name)
