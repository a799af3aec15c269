"""A field that can have no effect is disabled, and says why."""


def test_a_field_wakes_when_the_key_that_it_needs_is_given(user):
    user.select("Till")
    assert not user.find("field:on_renege").isEnabled()
    assert "no effect without patience" in user.find("field:on_renege").parent().parent().toolTip()
    user.set("blocks", "Till", "patience", 3)
    assert user.find("field:on_renege").isEnabled()
    assert "no effect" not in user.find("field:on_renege").parent().parent().toolTip()


def test_a_value_with_no_effect_can_still_be_removed(user):
    user.set("blocks", "Till", "on_renege", "Exit")
    user.select("Till")
    user.document.reveal(user.document.problems[0])
    assert user.problem("on_renege") == "Warning: Has no effect without patience."
    user.click("remove:on_renege")
    assert "on_renege" not in user.block("Till")
    assert user.document.problems == []


def test_a_count_of_servers_cannot_be_typed_beside_shifts(user):
    user.select("Till")
    line = user.find("field:servers")
    assert not line.isReadOnly()
    user.set("blocks", "Till", "schedule", [[0, 2]])
    assert line.isReadOnly()


def test_an_overload_is_a_problem_of_its_block(user):
    user.set("blocks", "Door", "interarrival", "exponential(0.25)")  # 4 * 3 / 2 servers
    (problem,) = user.document.problems
    assert (problem.block, problem.is_error) == ("Till", False)
    assert "6 times the work" in problem.message
    assert "Is 0.25 a rate?" in problem.message
    user.document.history.undo()
    assert user.document.problems == []
