from PySide6.QtTest import QTest

from queuewright_studio.core.examples import examples, topic_of
from support.studio import click


def titles(gallery):
    return [card.model.title for card in gallery.cards if card.isVisible()]


def test_topics_and_search_narrow_the_gallery(window):
    gallery = window.pages.start.gallery
    QTest.keyClicks(gallery.search, "KELTON")
    assert {"Job shop", "When to reorder"} <= set(titles(gallery))
    assert "Coffee shop" not in titles(gallery)
    click(gallery.topics["Inventory"])
    assert "When to reorder" in titles(gallery)
    assert "Job shop" not in titles(gallery)
    QTest.keyClicks(gallery.search, " zebra")
    assert titles(gallery) == []
    assert gallery.nothing.isVisible()


def test_every_example_has_a_topic_and_a_full_note():
    assert len(examples()) >= 30
    for model in examples():
        assert topic_of(model) != "Other", model.title
        assert all(f"\n{part}: " in model.note for part in ("Try", "Source", "Known result")), (
            model.title
        )
