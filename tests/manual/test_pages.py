"""What the manual points to is there, and what there is, the manual names."""

import random
import re

import click
import pytest
from scipy.stats import ks_2samp

from queuewright.classroom import labs
from queuewright.cli.main import commands
from queuewright.experiments.methods import declarations
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.tools import sample
from support.manual import PAGES, ROOT, name_of, prose_of, text_of
from support.models import EXAMPLES


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_the_readme_lists_every_page():
    readme = text_of("README.md")
    assert [page for page in PAGES[1:] if f"({name_of(page)})" not in readme] == []


def test_every_picture_is_shown():
    manual = "".join(map(text_of, PAGES))
    pictures = (ROOT / "docs/images").iterdir()
    assert [path.name for path in pictures if f"images/{path.name})" not in manual] == []


def test_the_course_map_has_every_example_and_lab():
    text = text_of("docs/guides/teaching.md")
    wanted = [f"/{path.name})" for path in EXAMPLES.glob("*.qwm")]
    wanted += [f"*{lab.title}*" for lab in labs().values()]
    assert [name for name in wanted if name not in text] == []


def test_the_table_of_functions_is_the_catalogue():
    text = text_of("docs/reference/expressions.md")
    rows = re.findall(r"(?m)^\| `(\w+\(.*\))` \| (.*) \| `(.*)` \|$", text)
    assert sorted(rows) == sorted((f.signature, f.help, f.example) for f in FUNCTIONS.values())


def test_the_reference_has_every_experiment_and_its_keys():
    text = text_of("docs/reference/experiments.md")
    keys = {one.name for method in declarations().values() for one in method.settings}
    assert [key for key in keys | set(declarations()) if not re.search(f"`{key}[` ]", text)] == []


def test_the_reference_has_every_command_and_flag():
    text = text_of("docs/reference/commands.md") + text_of("docs/reference/data-files.md")
    every = [commands.get_command(None, name) for name in commands.list_commands(None)]
    shown = [command for command in every if not command.hidden]
    assert [c.name for c in shown if f"`queuewright {c.name}" not in text] == []
    options = [one for c in shown for one in c.params if isinstance(one, click.Option)]
    flags = {flag for option in options for flag in option.opts}
    assert set(re.findall(r"`(--[a-z-]+)", text)) - {"--help", "--version"} == flags


@pytest.mark.parametrize(
    ("tool", "theirs", "ours"),
    re.findall(r"(?m)^\| (Arena|Python) \| `(.*)` \| `(.*)` \|$", text_of("docs/switching.md")),
)
def test_translated_distributions_are_the_same(tool, theirs, ours):
    if tool == "Arena":
        draws = sample(theirs, {}, count=4000)
    else:
        names = {"random": random.Random(1)}
        draws = [eval(theirs, names) for _ in range(4000)]
    assert ks_2samp(draws, sample(ours, {}, count=4000), method="asymp").pvalue > 0.001
