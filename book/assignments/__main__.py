"""Release the assignments, or mark a folder of submissions."""

import argparse
import sys
from pathlib import Path

from book.assignments import marking, release, submissions

RELEASED = Path(__file__).resolve().parents[2] / "_build" / "assignments"
MARKING = """\
Mark every notebook in FOLDER, which holds a folder or a file for each student. Marking RUNS THE
STUDENTS' CODE WITH YOUR RIGHTS: it can read and change your files, and a student who sets out to
can tamper with the marks. So use an account or a virtual machine that holds nothing of value, and
look over the code in the feedback pages. Those pages show the hidden tests.
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m book.assignments", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("release", help="write the students' notebooks, and the solutions apart")
    mark = commands.add_parser(
        "mark", help="run the students' code, with your rights, and mark it", description=MARKING
    )
    mark.add_argument("folder", type=Path, metavar="FOLDER")
    mark.add_argument(
        "--out",
        type=Path,
        default=Path("marks.csv"),
        metavar="FILE",
        help="the table of marks, which replaces any file of that name (default: marks.csv)",
    )
    mark.add_argument(
        "--timeout",
        type=int,
        default=30,
        metavar="SECONDS",
        help="how long one cell may run (default: 30, as the notebooks tell the students)",
    )
    mark.add_argument(
        "--no-feedback",
        dest="feedback",
        action="store_false",
        help="save time by not writing a page for each submission beside the table",
    )
    return parser


def _release() -> None:
    students, solutions = RELEASED / "students", RELEASED / "solutions"
    release.write(students, solutions)
    print(f"For the students: {students}\nFor you alone: {solutions}")


def _mark(folder: Path, out: Path, timeout: int, feedback: bool) -> None:
    if timeout < 1:
        sys.exit("Give --timeout as a number of seconds, 1 or more.")
    if not folder.is_dir():
        sys.exit(f"There is no folder {folder}. Name the folder of submissions, unpacked.")
    if out.suffix.lower() != ".csv":
        sys.exit(f"The marks are a CSV file, so give --out a name that ends in .csv, not {out}.")
    pages = marking.feedback_folder(out)
    found = submissions.find(folder, leave_out=[out.resolve(), pages.resolve()])
    if not found:
        sys.exit(f"There is no notebook (.ipynb) in {folder}. If it holds archives, unpack them.")
    # Learn now, and not after the marking, if the table cannot be written.
    out.parent.mkdir(parents=True, exist_ok=True)
    out.open("a").close()
    rows = marking.mark(folder, found, out, timeout, feedback)
    remarks = sum(bool(row["remark"]) for row in rows)
    print(f"Marks: {out} (rows: {len(rows)}; with a remark to read: {remarks})")
    if feedback:
        print(f"Feedback pages, which show the hidden tests: {pages}")
    if any(row["total"] == "" for row in rows):
        sys.exit("nbgrader failed on some submissions, and their totals are blank.")


def main() -> None:
    arguments = _parser().parse_args()
    try:
        if arguments.command == "release":
            _release()
        else:
            _mark(arguments.folder, arguments.out, arguments.timeout, arguments.feedback)
    except OSError as error:
        sys.exit(f"{error}. Close the file if it is open elsewhere, or choose another place.")
    except KeyboardInterrupt:
        sys.exit("Stopped before the end, so nothing was finished. Run the command again.")


if __name__ == "__main__":
    main()
