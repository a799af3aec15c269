import queuewright as qw
from queuewright.model.checks import check


def test_every_stray_place_is_reported_but_only_the_first_five_get_a_hint():
    places = "".join(f"Exit{number} = [0, 0]\n" for number in range(8))
    model = qw.loads(f'format = 1\nblocks.Exit.type = "sink"\n[layout]\n{places}')
    strays = [problem.message for problem in check(model) if problem.section == "layout"]
    assert ["Did you mean Exit?" in message for message in strays] == [True] * 5 + [False] * 3
