import os

import numpy as np
import pytest
import tomlkit

import queuewright as qw
from queuewright.model import edits
from queuewright.model.renaming import rename
from queuewright.model.writing import dumps, save

TEXT = """\
# A shop.
format = 1

[parameters]
clerks = 2  # on a weekday
pace = 1

[blocks.Door]
type = "source"
times = [0, 1]  # two early birds
to = "Till"

[blocks.Till]  # the only one
type = "station"
servers = "clerks"
service = "exponential(pace)"  # measured in May
to = "Exit"

[blocks.Exit]
type = "sink"
"""


def test_an_untouched_model_is_saved_to_the_letter():
    assert dumps(qw.loads(TEXT)) == TEXT


def test_an_edit_changes_only_its_own_line():
    model = qw.loads(TEXT).with_value(("blocks", "Till", "service"), 3)
    assert dumps(model) == TEXT.replace('"exponential(pace)"', "3")


def test_renaming_keeps_comments_and_order():
    model = rename(qw.loads(TEXT), "blocks", "Till", "Front desk")
    model = rename(model, "parameters", "clerks", "staff")
    text = dumps(model)
    assert qw.loads(text) == model
    assert '[blocks."Front desk"]  # the only one' in text
    assert "staff = 2  # on a weekday\npace" in text
    assert "# measured in May" in text


def test_new_sections_keys_and_blocks_keep_the_comments():
    model, name = edits.add_block(qw.loads(TEXT), "branch", (20, 40))
    model = edits.connect(model, name, "to", "Exit").with_value(("title",), "Shop")
    text = dumps(model.with_value(("run", "length"), 5))
    assert qw.loads(text) == model.with_value(("run", "length"), 5)
    assert text.count("#") == TEXT.count("#")


def test_a_block_added_by_hand_at_the_end_keeps_its_comments_through_a_rename():
    text = f'{TEXT}\n[run]\nseed = 2\n\n[blocks.Spare]\ntype = "sink"  # for later\n'
    saved = dumps(rename(qw.loads(text), "blocks", "Till", "Desk"))
    assert saved.count("#") == text.count("#")


def test_dotted_keys_survive_an_edit():
    model = qw.loads('format = 1\nblocks.A.type = "sink"\nrun.seed = 2\nblocks.B.type = "sink"\n')
    model = rename(model, "blocks", "A", "C")
    assert qw.loads(dumps(model)) == model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_from_notepad_open(tmp_path, encoding):
    path = tmp_path / "shop.qwm"
    path.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert qw.load(path) == qw.loads(TEXT)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not a Queuewright model"),
        (b"a,b\n1,2\n", "not a Queuewright model"),
        (b"\x89PNG\x00\xff", "not a Queuewright model"),
        (b"format = 2", "newer version"),
        (b"format = 1\n[blocks\n", "line 2"),
        (b"format = 1\nblocks = 3", "must be a table"),
        (b"format = 1\ntitle = 'caf\xe9'", "line 2: the text is not UTF-8"),
        pytest.param(b"format = 1\nx = " + b"[" * 5000, "nested", id="deep"),
    ],
)
def test_what_is_no_model_is_refused(tmp_path, content, words):
    path = tmp_path / "bad.qwm"
    path.write_bytes(content)
    with pytest.raises(qw.ModelError, match=words):
        qw.load(path)


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "shop.qwm"
    path.write_text(TEXT)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(qw.ModelError, match="No space left"):
        save(qw.Model(), path)
    assert path.read_text() == TEXT
    assert list(tmp_path.iterdir()) == [path]


ODD = "".join(map(chr, [*range(0xA1), 0x2028, 0xFEFF, 0x1F600]))


@pytest.mark.parametrize("text", ["", TEXT, TEXT.replace("\n", "\r\n")], ids=["new", "LF", "CRLF"])
def test_every_character_is_saved_in_texts_and_in_names(tmp_path, text):
    model = (qw.loads(text) if text else qw.Model()).with_value(("experiments", ODD, "note"), ODD)
    save(model, tmp_path / "shop.qwm")
    assert qw.load(tmp_path / "shop.qwm") == model


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("\\u001b", "\\e"), ("\\u001b", "")],
    ids=["unreadable, as from tomlkit 0.15.0", "readable but different"],
)
def test_what_would_not_read_back_is_not_saved_and_its_place_is_named(
    tmp_path, monkeypatch, right, wrong
):
    real, path = tomlkit.dumps, tmp_path / "shop.qwm"
    path.write_text(TEXT)
    monkeypatch.setattr(tomlkit, "dumps", lambda document: real(document).replace(right, wrong))
    with pytest.raises(qw.ModelError, match=r"would not read back.*Retype blocks\.Till\.note"):
        save(qw.load(path).with_value(("blocks", "Till", "note"), "\x1b[1mbold"), path)
    assert path.read_text() == TEXT and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    "note", ["half a character: \ud83d", 2**63, "a." * 70], ids=["half", "huge", "dots"]
)
def test_what_our_own_reader_would_refuse_is_not_saved(tmp_path, note):
    with pytest.raises(qw.ModelError, match="Retype note"):
        save(qw.loads(TEXT).with_value(("note",), note), tmp_path / "shop.qwm")
    assert not list(tmp_path.iterdir())


def test_empty_sections_and_numpys_numbers_read_back(tmp_path):
    model = qw.build(qw.loads(TEXT), types={}, board={}).with_value(
        ("run", "length"), np.float64(5)
    )
    save(model, tmp_path / "shop.qwm")
    assert (tmp_path / "shop.qwm").read_text().startswith(TEXT)
    assert qw.load(tmp_path / "shop.qwm").section("run") == {"length": 5}


def test_comments_that_cannot_stay_in_place_go_to_the_end(monkeypatch):
    def only_afresh(text):
        if text:
            raise ValueError
        return tomlkit.document()

    monkeypatch.setattr(tomlkit, "parse", only_afresh)
    texts = """title = "No. \\"#1\\""  # one\nnote = '''\n# it's not one'''  # it's "two"\n"""
    model = qw.loads(f"format = 1\n{texts}")
    text = dumps(model)
    assert qw.loads(text) == model and text.endswith(':\n# one\n# it\'s "two"\n')
    assert dumps(qw.loads(text)) == text


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('title =\u00a0"Shop"', " Retype the no-break space there."),
        ("title = \u201cShop\u201d", " Retype the left double quotation mark there."),
        ("run.seed = \u20131", " Retype the en dash there."),
        ("title = \u00c9cole", "column 9)."),
        ("title =\n", "column 8)."),
    ],
)
def test_a_pasted_character_that_looks_like_a_plain_one_is_named(line, advice):
    with pytest.raises(qw.ModelError) as refusal:
        qw.loads(f"format = 1\r\n{line}")
    assert str(refusal.value).endswith(advice)
