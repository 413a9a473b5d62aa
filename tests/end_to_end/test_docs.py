"""Checks the manual's first example, its links, and the source paths that it names."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FOLDERS = {".ci", "agent", "cli", "coordinator", "deploy", "docker", "docs", "examples", "faults"}
FOLDERS |= {"formats", "problems", "proto", "runtime", "sdk", "solver", "tests", "tools"}
SOURCE_SUFFIXES = (".cc", ".h", ".py", ".proto", ".cmake")
# Keys that `compose` generates, and paths with a placeholder in capitals, such as tests/FOLDER/.
NOT_IN_THE_REPOSITORY = re.compile(r"/tls\b|/[A-Z]+\b")


def test_the_first_example_prints_what_it_shows(evenkeel, tmp_path):
    readme = PAGES[0].read_text()
    (tmp_path / "site.yaml").write_text(re.search(r"```yaml\n(.*?)```", readme, re.S)[1])
    shown = re.search(r"```console\n\$ .*?\n(.*?)```", readme, re.S)[1]
    pattern = ".*".join(map(re.escape, shown.split("...\n")))
    assert re.fullmatch(pattern, evenkeel("run", tmp_path / "site.yaml").stdout, re.S)


def links(page):
    """Returns the path and the anchor of each link to a local file. Either may be empty."""
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)


def source_paths(text):
    """Returns the words of a page that look like paths from the root of the repository.

    These are the words that begin with one of its folders, and all paths of source files, so that
    a path is still checked after its folder has been renamed.
    """
    text = re.sub(r"\]\([^)]*\)", "]", text)
    words = (word.rstrip(".") for word in re.findall(r"(?<![\w./<-])[\w.-]+/[\w./*-]*", text))
    return {
        word
        for word in words
        if (word.split("/")[0] in FOLDERS or word.endswith(SOURCE_SUFFIXES))
        and not NOT_IN_THE_REPOSITORY.search(word)
    }


def test_the_readme_links_to_every_page():
    linked = {ROOT / target for target, _ in links(PAGES[0])}
    assert [page for page in PAGES[1:] if page not in linked] == []


def test_source_paths_are_recognised():
    text = "Run `tests/bench/x.py`, see old/y.cc. [A](../z.h) `agent/*.h`, and/or build/evenkeel."
    assert source_paths(text) == {"tests/bench/x.py", "old/y.cc", "agent/*.h"}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_the_source_paths_exist(page):
    paths = source_paths(page.read_text())
    assert sorted(path for path in paths if not any(ROOT.glob(path.rstrip("/")))) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            slugs = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            assert anchor in slugs, (target, anchor)
