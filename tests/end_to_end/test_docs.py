"""Keeps the manual true."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_first_example_prints_what_it_shows(evenkeel, tmp_path):
    readme = PAGES[0].read_text()
    (tmp_path / "site.yaml").write_text(re.search(r"```yaml\n(.*?)```", readme, re.S)[1])
    shown = re.search(r"```console\n\$ .*?\n(.*?)```", readme, re.S)[1]
    pattern = ".*".join(map(re.escape, shown.split("...\n")))
    assert re.fullmatch(pattern, evenkeel("run", tmp_path / "site.yaml").stdout, re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            slugs = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            assert anchor in slugs, (target, anchor)
