"""The course pack, as a student unpacks it. `.ci/run` also follows its instructions."""

import posixpath
import re
import zipfile

import nbformat
import pytest

from book import course, handouts

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pack(site):
    with zipfile.ZipFile(site / "downloads/mtilib-course.zip") as archive:
        return {
            name.removeprefix("mtilib-course/"): archive.read(name) for name in archive.namelist()
        }


def text_of(pack, name):
    return "\n".join(cell.source for cell in nbformat.reads(pack[name].decode(), 4).cells)


def test_the_instructions_name_the_wheel_and_the_first_page(pack):
    (wheel,) = (name for name in pack if name.endswith(".whl"))
    instructions = pack["README.txt"].decode()
    assert wheel in instructions and min(pack) in instructions


def test_handouts_sort_in_reading_order_and_name_their_lecture(pack):
    files = sorted(name for name in pack if name.startswith("handouts/"))
    chapters = [name for name in handouts.chapters() if name not in handouts.BOOK_ONLY]
    names = [re.fullmatch(r"handouts/\w+?_(\w+)\.ipynb", file)[1] for file in files]
    assert names == [*chapters, "guide", "choosing", "own_study"]
    start = text_of(pack, "00_start_here.ipynb")
    for file, name in zip(files, names, strict=True):
        (lecture,) = (one for one in course.LECTURES if name in one.reading + one.further_reading)
        assert f"for lecture {lecture.number}: {lecture.title}" in text_of(pack, file)
        assert f"{handouts.title(name)}]({file})" in start


def test_every_link_leads_to_a_file_in_the_pack(pack):
    to_explorers = 0
    for name in (name for name in pack if name.endswith(".ipynb")):
        text = text_of(pack, name)
        for path, anchor in re.findall(r"\]\(([\w./-]+\.(?:ipynb|html|pdf))(#[\w-]+)?\)", text):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), path))
            assert target in pack, f"{name} links to {path}"
            if anchor.startswith("#explorer"):
                assert f'id="{anchor[1:]}"'.encode() in pack[target]
                to_explorers += 1
        assert text.count("explorer below") == text.count("[Open the explorer]")
    assert to_explorers == 4


def test_nothing_that_is_marked_is_given_away(pack, site):
    assert sum(name.startswith("assignments/") for name in pack) == len(course.LECTURES)
    secrets = re.compile(rb"BEGIN SOLUTION|HIDDEN TESTS")
    for name, content in pack.items():
        assert not secrets.search(content) and b"Solution to" not in content, name
    for path in site.rglob("*"):
        assert not re.search(r"^exam|^key\.|^problems\.|^assignment", path.name)
        if path.suffix in (".html", ".ipynb", ".md", ".txt", ".py"):
            assert not secrets.search(path.read_bytes()), path
