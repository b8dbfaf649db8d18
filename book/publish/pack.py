"""The course pack: all that a student needs, with no clone."""

import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from book import assignments, course, handouts
from book.publish import explorers

FOLDER, START_PAGE, EXPLORERS = "mtilib-course", "00_start_here.ipynb", "explorers.html"
README = Path(__file__).with_name("pack-readme.txt")


def file_name(name: str) -> str:
    """A handout's name in the pack, where the folder's order is the reading order."""
    place = handouts.places()[name]
    return f"{place.zfill(2) if place.isdigit() else place}_{name}.ipynb"


def _full_title(name: str) -> str:
    place = handouts.places()[name]
    return f"{'Chapter' if place.isdigit() else 'Appendix'} {place}. {handouts.title(name)}"


def _place_in_the_course(name: str) -> str:
    for lecture in course.LECTURES:
        if name in lecture.reading + lecture.further_reading:
            kind = "Reading" if name in lecture.reading else "Further reading"
            return f"*{kind} for lecture {lecture.number}: {lecture.title}*"
    raise ValueError(f"No lecture in book/course.py has {name} among its reading. Add it to one.")


def _handout(source: Path) -> NotebookNode:
    """With its number and its lecture at the top, and with links that use the pack's names."""
    notebook = handouts.handout(source, explorers=f"../{EXPLORERS}")
    link = re.compile(rf"\(({'|'.join(path.stem for path in handouts.sources())})\.ipynb")
    for cell in notebook.cells:  # code cells too, since some write sentences with links
        cell.source = link.sub(lambda found: f"({file_name(found[1])}", cell.source)
    _, _, opening = notebook.cells[0].source.partition("\n")
    heading = f"# {_full_title(source.stem)}\n\n{_place_in_the_course(source.stem)}\n"
    notebook.cells[0].source = heading + opening
    return notebook


def _links(names: tuple[str, ...]) -> str:
    return "".join(f"\n  - [{_full_title(name)}](handouts/{file_name(name)})" for name in names)


def _start_page(tasks: dict[str, NotebookNode]) -> NotebookNode:
    parts = [
        "# Short tolerance intervals: the course\n\n"
        "For each lecture, read its chapters, try the exercises, and then do its assignment. "
        "A chapter is a notebook, which shows its figures and numbers once you run it: choose "
        "*Run All Cells* in the *Run* menu. `README.txt` says how to hand an assignment in."
    ]
    for lecture in course.LECTURES:
        deck, task = f"lectures/lecture-{lecture.number}", f"assignment-{lecture.number}"
        task_title = tasks[task].cells[0].source.splitlines()[0].lstrip("# ")
        parts.append(
            f"## Lecture {lecture.number}: {lecture.title}\n\n"
            f"- **The lecture:** [its slides]({deck}.pdf), and [its code]({deck}.ipynb)\n"
            f"- **Reading:**{_links(lecture.reading)}\n"
            f"- **Homework:** {lecture.homework_in_words()}, at the ends of those chapters\n"
            f"- **To hand in:** [{task_title}](assignments/{task}.ipynb)\n"
            f"- **Further reading:**{_links(lecture.further_reading)}"
        )
    absent = ", ".join(_full_title(name) for name in sorted(handouts.BOOK_ONLY))
    parts.append(
        "## Also here\n\n"
        f"- [The explorers]({EXPLORERS}) are pictures that you can move.\n"
        "- [The subject in one lecture](lectures/one-lecture.pdf) serves as a review.\n\n"
        f"One chapter is only in the book, since it reads the results of the others: {absent}."
    )
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(part) for part in parts])


def _wheel(folder: str) -> Path:
    command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder]
    subprocess.run([*command, str(handouts.ROOT)], check=True)
    return next(Path(folder).glob("*.whl"))


def write(site: Path, target: Path) -> None:
    """``site`` must already hold the rendered book and the slides."""
    tasks = assignments.student_notebooks()
    notebooks = {START_PAGE: _start_page(tasks)}
    for source in handouts.sources():
        notebooks[f"handouts/{file_name(source.stem)}"] = _handout(source)
    for name, notebook in tasks.items():
        notebooks[f"assignments/{name}.ipynb"] = notebook

    with (
        tempfile.TemporaryDirectory() as scratch,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        wheel = _wheel(scratch)
        archive.write(wheel, f"{FOLDER}/{wheel.name}")
        readme = README.read_text("utf-8").format(wheel=wheel.name, start=START_PAGE)
        archive.writestr(f"{FOLDER}/README.txt", readme)
        archive.writestr(f"{FOLDER}/{EXPLORERS}", explorers.page(site))
        for name in sorted(notebooks):
            archive.writestr(f"{FOLDER}/{name}", nbformat.writes(notebooks[name]))
        for path in sorted([*site.glob("slides/*.pdf"), *site.glob("slides/*.ipynb")]):
            archive.write(path, f"{FOLDER}/lectures/{path.name}")
