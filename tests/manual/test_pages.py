"""The manual says what the program does, and its links lead somewhere."""

import json
import re

import pytest

from scripts import reference
from scripts.reference import ROOT, anchor
from tests.calculation.cases import sheet_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", read(page), flags=re.DOTALL)


def links(page):
    """The file and the heading of each link that stays in the project."""
    for address in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in address:
            name, _, heading = address.partition("#")
            yield (page.parent / name).resolve() if name else page, heading


def how_tos():
    """The pages in the README's table of jobs, and in its row of smaller jobs."""
    rows = re.findall(r"^\| (?:\[|Smaller jobs).*", read("README.md"), flags=re.MULTILINE)
    return re.findall(r"\]\((docs/[^)]+)\)", "".join(rows))


def test_the_reference_is_current():
    written = {path.name: read(path) for path in reference.FOLDER.iterdir()}
    made = reference.pages()
    outdated = sorted(name for name in written.keys() | made.keys() if written.get(name) != made.get(name))
    assert outdated == [], "Run python -m scripts.reference."


@pytest.mark.parametrize("kind", reference.KINDS)
def test_the_reference_has_every_key_and_line(kind):
    listed = set(re.findall(r"^\| `([^`]+)`", reference.pages()[f"{kind}.md"], flags=re.MULTILINE))
    declared = reference.KINDS[kind]
    assert listed == {*declared.schema.inputs, *declared.layout.cells} - reference.WORDS_ONLY


def test_every_link_resolves():
    headings = {page: set(map(anchor, re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE))) for page in PAGES}
    broken = [
        f"{page.name}: {target.name}#{heading}"
        for page in PAGES
        for target, heading in links(page)
        if not target.exists() or (heading and heading not in headings[target])
    ]
    assert broken == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) - {target for target, _ in links(PAGES[0])} == set()
    assert set((ROOT / "docs/images").iterdir()) - {target for page in PAGES for target, _ in links(page)} == set()


def test_the_how_tos_are_found():
    assert {"docs/design-a-coil.md", "docs/tutorial.md"} <= set(how_tos())


@pytest.mark.parametrize("page", how_tos())
def test_a_how_to_is_short_and_has_steps_and_a_picture(page):
    assert len(read(page).split()) < 800, "Move method and reference to their own pages."
    assert re.search(r"^1\. ", prose(page), flags=re.MULTILINE)
    assert re.search(r"!\[[^]]+\]\(images/", prose(page))


@pytest.mark.parametrize("page", ["case-files", "headers", "hg-t-20589"])
def test_its_example_has_no_error(page):
    example = json.loads(read(f"docs/{page}.md").partition("```json")[2].partition("```")[0])
    assert sheet_of(example).verdict == "ok"


def test_the_method_names_files_that_exist():
    lines = read("docs/method.md").partition("## From clause to code")[2].splitlines()
    table = [[re.findall("`([^`]+)`", cell) for cell in line.split("|")[2:-1]] for line in lines if line[:1] == "|"]
    folders = ("calcs/iso13704", "calcs/sheets/tube", "tests/calculation")
    paths = [
        ROOT / folder / name for row in table for folder, names in zip(folders, row, strict=True) for name in names
    ]
    assert paths
    assert [path for path in paths if not path.exists()] == []
