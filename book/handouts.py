"""Write student notebooks: the chapters in plain Markdown, with empty cells for the solutions."""

import re
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from pybtex.database import parse_file

ROOT = Path(__file__).resolve().parents[1]
# The audit reads the records of a whole build, so it cannot run alone.
BOOK_ONLY = {"audit"}

_DIRECTIVE = re.compile(
    r"^```\{([\w:-]+)\} *([^\n]*)\n((?::[\w-]+:[^\n]*\n)*)(.*?)^```$", re.M | re.S
)
_SOLUTION = re.compile(r"^```\{solution\}.*?^```$", re.M | re.S)
_WORKS = parse_file(ROOT / "book" / "references.bib").entries


def _citation(match: re.Match[str]) -> str:
    work = _WORKS[match[1]]
    names = [" ".join(p.prelast_names + p.last_names).strip("{}") for p in work.persons["author"]]
    who = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
    return f"{who} ({work.fields['year']})"


def _quotation(match: re.Match[str]) -> str:
    kind, title, _, body = match.groups()
    label = kind.removeprefix("prf:").capitalize()
    heading = title if kind == "admonition" else f"{label} ({title})" if title else label
    # In a formula that spans lines, JupyterLab would typeset the quotation marks as "greater than".
    body = re.sub(r"(\$\$?)[^$]+\1", lambda formula: " ".join(formula[0].split()), body)
    return "\n".join(
        f"> {line}".rstrip() for line in (f"**{heading}**", "", *body.strip().splitlines())
    )


def plain_markdown(text: str) -> str:
    text = _DIRECTIVE.sub(_quotation, text)
    text = re.sub(r"\{cite:t\}`(\w+)`", _citation, text)
    # Pages that exist only in the book lose their link, and keep their name.
    pages = "|".join([r"\.\./book/\w+\.md", *(rf"{name}\.ipynb" for name in BOOK_ONLY)])
    return re.sub(rf"\[([^\]]+)\]\((?:{pages})[^)]*\)", r"\1", text).strip()


def handout(source: Path) -> NotebookNode:
    notebook, cells, in_solution = jupytext.read(source), [], False
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code":
            if not in_solution and "book-only" not in tags:
                hidden = {"jupyter": {"source_hidden": True}} if "remove-input" in tags else {}
                cells.append(nbformat.v4.new_code_cell(cell.source, metadata=hidden))
            continue
        text = cell.source
        if in_solution:
            _, closed, text = text.partition("```{solution-end}\n```")
            in_solution = not closed
        text, opened, _ = text.partition("```{solution-start}")
        in_solution = in_solution or bool(opened)
        *answered, rest = _SOLUTION.split(text)
        for part in answered:
            cells.append(nbformat.v4.new_markdown_cell(plain_markdown(part)))
            cells.append(nbformat.v4.new_markdown_cell(""))
        if rest.strip() and "book-only" not in tags:
            cells.append(nbformat.v4.new_markdown_cell(plain_markdown(rest)))
        if opened:
            cells.append(nbformat.v4.new_code_cell(""))
    return nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": notebook.metadata.kernelspec}
    )


def main() -> None:
    folder = ROOT / "_build" / "handouts"
    folder.mkdir(parents=True, exist_ok=True)
    for source in sorted((ROOT / "notebooks").glob("*.py")):
        if source.stem not in BOOK_ONLY:
            nbformat.write(handout(source), folder / f"{source.stem}.ipynb")
    print(folder)


if __name__ == "__main__":
    main()
