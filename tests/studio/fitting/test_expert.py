import pytest

from queuewright_studio.fitting.expert import ExpertDialog


def typed(qtbot, *texts):
    dialog = ExpertDialog(None, "minute")
    qtbot.addWidget(dialog)
    for field, text in zip(dialog.fields, texts, strict=True):
        qtbot.keyClicks(field, text)
    return dialog


def test_three_values_give_each_family_with_its_mean(qtbot):
    dialog = typed(qtbot, "2", "4", "12")
    triangular, pert = map(dialog.families.topLevelItem, range(2))
    assert float(triangular.text(2)) == (2 + 4 + 12) / 3
    assert float(pert.text(2)) == (2 + 4 * 4 + 12) / 6
    dialog.families.setCurrentItem(pert)
    dialog.use_button.click()
    assert dialog.expression == "pert(2, 4, 12)"


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (("2", "", "3"), "Type the three values"),
        (("2", "soon", "3"), '"soon" is not a number'),
        (("2", "9", "3"), "must lie from 2 to 3"),
        (("2", "nan", "3"), "ordinary numbers"),
    ],
)
def test_bad_values_say_why_and_cannot_be_used(qtbot, texts, words):
    dialog = typed(qtbot, *texts)
    assert words in dialog.message.text()
    assert not dialog.use_button.isEnabled()


def test_a_likely_value_at_an_end_rules_out_only_the_lognormal(qtbot):
    dialog = typed(qtbot, "2", "2", "5")
    assert dialog.use_button.isEnabled()
    dialog.families.setCurrentItem(dialog.families.topLevelItem(2))
    assert not dialog.use_button.isEnabled()
