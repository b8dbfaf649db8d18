"""Write an exam paper with its own data and, in another folder, a worked key with a rubric."""

import argparse
import itertools
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
if not __package__:
    # A script starts with its own folder on the path, where the imports below need the root.
    sys.path[0] = str(ROOT)

from book.exams import documents, pool, printing  # noqa: E402
from book.publish import browser  # noqa: E402

EXAMS = ROOT / "_build" / "exam"
NO_BROWSER = (
    "No PDF was printed, because Chrome, Chromium or Edge was not found. Install one, or set "
    f"{browser.SETTING} to the path of its program, and run this again."
)


def _clear(folder: Path, texts: dict[Path, str]) -> None:
    """Make way for these files. Anything else in the folder may be a lecturer's own work."""

    def is_ours(file: Path) -> bool:
        if file in texts:
            return file.read_text("utf-8", errors="replace") == texts[file]
        return file.suffix == ".pdf" and file.with_suffix(".md") in texts

    if all(is_ours(file) for file in folder.rglob("*") if file.is_file()):
        shutil.rmtree(folder, ignore_errors=True)
        return
    places = (folder.with_name(f"{folder.name}-earlier-{i}") for i in itertools.count(1))
    aside = folder.rename(next(place for place in places if not place.exists()))
    print(f"The files that were there differ from the new ones, so they are kept in {aside}")


def write(
    seed: int, folder: Path, names: Sequence[str] | None = None, *, whole_pool: bool = False
) -> list[Path]:
    """Write the Markdown of the paper and of the key, and return the two files."""
    names = pool.NAMES if whole_pool else names or pool.draw_names(seed)
    problems = [pool.draw_problem(name, seed) for name in names]
    questions = documents.catalogue if whole_pool else documents.paper
    texts = {
        folder / "problems" / "problems.md": questions(problems),
        folder / "key" / "key.md": documents.key(problems, seed),
    }
    _clear(folder, texts)
    for file, text in texts.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, "utf-8")
    return list(texts)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", nargs="?", default="", help="a long whole number, kept secret")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--pool", action="store_true", help="write every problem, to choose from")
    mode.add_argument(
        "--problems",
        nargs="+",
        choices=pool.NAMES,
        metavar="NAME",
        help=f"set these problems, in this order; the names are {', '.join(pool.NAMES)}",
    )
    mode.add_argument(
        "--typeset",
        nargs="+",
        type=Path,
        metavar="FILE.md",
        help="print a paper or a key again, after you have edited it; this needs no seed",
    )
    return parser


def _typeset(files: list[Path]) -> None:
    for file in files:
        if file.suffix != ".md" or not file.is_file():
            sys.exit(f"{file} is not a Markdown file. Give the path of problems.md or key.md.")
    if not browser.find_browser():
        sys.exit(NO_BROWSER)
    printing.print_beside(files)
    print(*(file.with_suffix(".pdf") for file in files), sep="\n")


def _set_exam(seed: int, names: list[str] | None, whole_pool: bool) -> None:
    ending = "-pool" if whole_pool else "-chosen" if names else ""
    paper, key = write(seed, EXAMS / f"{seed}{ending}", names, whole_pool=whole_pool)
    if browser.find_browser():
        printing.print_beside([paper, key])
    else:
        print(f"The Markdown is written. {NO_BROWSER}", file=sys.stderr)
    print(f"{'The pool' if whole_pool else 'For the students'}: {paper.parent}")
    print(f"For you: {key.parent}")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    options = parser.parse_args(arguments)
    if not (options.typeset or (options.seed.isascii() and options.seed.isdigit())):
        parser.error("give a whole number that your students cannot guess: make exam SEED=NUMBER")
    if options.problems and len(set(options.problems)) < len(options.problems):
        parser.error("name each problem only once, since a repeat would have the same data")
    try:
        if options.typeset:
            _typeset(options.typeset)
        else:
            _set_exam(int(options.seed), options.problems, options.pool)
    except UnicodeDecodeError:
        sys.exit("The Markdown is not in UTF-8. Save it in that encoding, and run this again.")
    except OSError as error:
        sys.exit(f"{error}. Check that you may write there and that no PDF is open, and try again.")


if __name__ == "__main__":
    main()
