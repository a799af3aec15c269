"""Whatever a model file holds, only the product's own errors come out."""

from hypothesis import given
from hypothesis import strategies as st

from support.fuzzing import TEXTS, damaged, fuzz, mutated_examples, use_model

FILES = [text.encode() for text in TEXTS.values()] + [TEXTS["coin"].encode("utf-16")]


@fuzz(60)
@given(st.binary(max_size=40) | damaged(FILES))
def test_any_bytes(tmp_path, content):
    (tmp_path / "model.qwm").write_bytes(content)
    use_model(tmp_path / "model.qwm")


@fuzz(30)
@given(mutated_examples())
def test_examples_with_things_wrong(tmp_path, text):
    (tmp_path / "model.qwm").write_text(text, encoding="utf-8")
    use_model(tmp_path / "model.qwm")
