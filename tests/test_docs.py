"""Every example in the manual is run, and every link leads somewhere."""

import re
import shlex
import tomllib

import jsonschema
import matplotlib.pyplot as plt
import pytest
from helpers import ROOT, STUDY, write

from gridign.study.file import schema

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples(page, cli, here):
    """A fragment of a study names files that are not here, so it is held to the schema. `sh` blocks install."""
    names = {}
    for language, file, text in blocks(page):
        assert language in ("toml", "console", "python", "sh")
        if file:
            write(file, text)
        elif language == "toml":
            jsonschema.validate(tomllib.loads(STUDY) | tomllib.loads(text), schema())
        elif language == "console":
            for line in re.findall(r"^\$ gridign (.*)", text, re.MULTILINE):
                assert cli(*shlex.split(line))
        elif language == "python":
            exec(text, names)
    plt.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
