"""The chapters as plain notebooks: handouts with empty cells for the solutions, or complete."""

import argparse
import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path
from string import ascii_uppercase

import jupytext
import nbformat
from nbformat import NotebookNode
from pybtex.database import parse_file

from mtilib._chapter.records import slug

ROOT = Path(__file__).resolve().parents[1]
# The audit reads the records of a whole build, so it cannot run alone.
BOOK_ONLY = {"audit"}

_DIRECTIVE = re.compile(
    r"^```\{([\w:-]+)\} *([^\n]*)\n((?::[\w-]+:[^\n]*\n)*)(.*?)^```$", re.M | re.S
)
_LABEL = re.compile(r"^:label: (\S+)", re.M)
_EQUATION = re.compile(r"^\$\$ \((\S+)\)$", re.M)
_SOLUTION = re.compile(r"^```\{solution\}.*?^```$", re.M | re.S)
_WORKS = parse_file(ROOT / "book" / "references.bib").entries


def _figure_labels(code: str) -> list[str]:
    return [
        slug(ast.literal_eval(keyword.value))
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "figure"
        for keyword in node.keywords
        if keyword.arg in ("name", "paper")
    ]


def _labels(cell: NotebookNode) -> list[tuple[str, str]]:
    """The kind and the label of each thing in a cell that the book numbers."""
    if cell.cell_type == "code":
        return [("Fig.", label) for label in _figure_labels(cell.source)]
    return [("equation", label) for label in _EQUATION.findall(cell.source)] + [
        (kind.removeprefix("prf:").capitalize(), label)
        for kind, _, options, _ in _DIRECTIVE.findall(cell.source)
        for label in _LABEL.findall(options)
    ]


def sources() -> list[Path]:
    return [p for p in sorted((ROOT / "notebooks").glob("*.py")) if p.stem not in BOOK_ONLY]


def chapters() -> list[str]:
    """The numbered chapters, in order."""
    parts = (ROOT / "_toc.yml").read_text("utf-8").split("- caption:")
    return re.findall(r"notebooks/(\w+)", "".join(p for p in parts if "numbered:" in p))


@cache
def places() -> dict[str, str]:
    """Each chapter's number, and a letter for each later page that is an appendix in print."""
    pages = re.findall(r"file: \w+/(\w+)", (ROOT / "_toc.yml").read_text("utf-8"))
    numbered = {name: str(number) for number, name in enumerate(chapters(), 1)}
    appendices = [name for name in pages[: pages.index("glossary")] if name not in numbered]
    return numbered | dict(zip(appendices, ascii_uppercase, strict=False))


def title(name: str) -> str:
    text = (ROOT / "notebooks" / f"{name}.py").read_text("utf-8")
    return re.findall(r"^# # (.+)", text, re.M)[0]


def chapter_number(name: str) -> int:
    return chapters().index(name) + 1


@cache
def numbers() -> dict[str, str]:
    """What the book calls each label, such as "Fig. 2.3" or "(2.5)". It needs no build."""
    found = {}
    for chapter, name in enumerate(chapters(), 1):
        seen: Counter[str] = Counter()
        for cell in jupytext.read(ROOT / "notebooks" / f"{name}.py").cells:
            for kind, label in _labels(cell):
                seen[kind] += 1
                number = f"{chapter}.{seen[kind]}"
                found[label] = f"({number})" if kind == "equation" else f"{kind} {number}"
    return found


def _citation(key: str) -> str:
    work = _WORKS[key]
    names = [" ".join(p.prelast_names + p.last_names).strip("{}") for p in work.persons["author"]]
    who = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
    return f"{who} ({work.fields['year']})"


def _role(match: re.Match[str]) -> str:
    role, target = match.groups()
    words, titled, _ = target.partition(" <")
    if role == "cite:t":
        return _citation(target)
    if role == "func":
        return f"`{target.removeprefix('~')}`"
    if role == "term":
        return f"**{words}**"
    return words if titled else numbers()[target]


def _quotation(match: re.Match[str]) -> str:
    kind, argument, options, body = match.groups()
    if kind == "hint":
        return f"<details><summary>Hint</summary>\n\n{body.strip()}\n\n</details>"
    if kind in ("solution", "solution-start"):
        return f"**Solution to {numbers()[argument]}**\n\n{body.strip()}"
    if kind == "div":
        return body.strip()
    if kind == "solution-end":
        return ""
    if kind == "literalinclude":
        return f"- `{argument.removeprefix('../')}`, in the repository"
    heading = "".join(f"{numbers()[label]}: " for label in _LABEL.findall(options)) + argument
    # In a formula that spans lines, JupyterLab would typeset the quotation marks as "greater than".
    body = re.sub(r"(\$\$?)[^$]+\1", lambda formula: " ".join(formula[0].split()), body)
    return "\n".join(
        f"> {line}".rstrip() for line in (f"**{heading}**", "", *body.strip().splitlines())
    )


def plain_markdown(text: str) -> str:
    text = _EQUATION.sub(lambda end: f"\\tag*{{{numbers()[end[1]]}}}\n$$", text)
    text = _DIRECTIVE.sub(_quotation, text)
    text = re.sub(r"\{(cite:t|eq|func|numref|prf:ref|term)\}`([^`]+)`", _role, text)
    # Pages that exist only in the book lose their link, and keep their name.
    pages = "|".join([r"\.\./book/\w+\.md", *(rf"{name}\.ipynb" for name in BOOK_ONLY)])
    return re.sub(rf"\[([^\]]+)\]\((?:{pages})[^)]*\)", r"\1", text).strip()


def _plain_output(output: NotebookNode) -> NotebookNode:
    forms = output.get("data", {})
    if "text/html" in forms:
        forms.pop("text/markdown", None)  # a figure's form for Sphinx
    elif "text/markdown" in forms:
        forms["text/markdown"] = plain_markdown(forms["text/markdown"])
    return output


def _code_cells(cell: NotebookNode) -> list[NotebookNode]:
    """The cell, folded if the book folds it, below the number of the figure that it draws."""
    tags = cell.metadata.get("tags", [])
    if "other-package" in tags:  # quoted, so that the notebook runs with mtilib alone
        printed = "".join(f"\n\n```text\n{output.text}```" for output in cell.outputs)
        return [nbformat.v4.new_markdown_cell(f"```python\n{cell.source}\n```{printed}")]
    folded = "hide-input" in tags
    drawn = [numbers()[label] for label in _figure_labels(cell.source) if label in numbers()]
    return [
        *(nbformat.v4.new_markdown_cell(f"*The next cell draws {name}.*") for name in drawn),
        nbformat.v4.new_code_cell(
            cell.source,
            metadata={"jupyter": {"source_hidden": True}} if folded else {},
            outputs=[_plain_output(output) for output in cell.outputs],
        ),
    ]


def _explorer_cell(code: str, page: str | None) -> NotebookNode:
    """An explorer needs a web page, so a notebook says where it is."""
    named = re.search(r'^explorer\(\s*"(\w+)"', code, re.M)
    name = named[1] if named else "peel"  # the peeling game has a function of its own
    if page is None:
        text = "*The explorer needs a web page. You will find it at this place in the book.*"
    else:
        text = (
            f"**[Open the explorer]({page}#explorer-{name}).** It is on a page of its own. If "
            "JupyterLab shows that page without its pictures, press *Trust HTML* above it."
        )
    return nbformat.v4.new_markdown_cell(text)


def handout(source: Path, explorers: str | None = None) -> NotebookNode:
    """The chapter without its solutions. ``explorers`` is the address of a page that has them."""
    notebook, cells, in_solution = jupytext.read(source), [], False
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code":
            if "book-only" in tags:
                cells.append(_explorer_cell(cell.source, explorers))
            elif not in_solution:
                cells += _code_cells(cell)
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
        if rest.strip():
            cells.append(nbformat.v4.new_markdown_cell(plain_markdown(rest)))
        if opened:
            cells.append(nbformat.v4.new_code_cell(""))
    return nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": notebook.metadata.kernelspec}
    )


def complete(notebook: NotebookNode) -> NotebookNode:
    """With its solutions, and with its outputs if it has been run."""
    cells = []
    for cell in notebook.cells:
        if "book-only" in cell.metadata.get("tags", []):
            cells.append(_explorer_cell(cell.source, None))
        elif cell.cell_type == "code":
            cells += _code_cells(cell)
        else:
            cells.append(nbformat.v4.new_markdown_cell(plain_markdown(cell.source)))
    return nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": notebook.metadata.kernelspec}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--complete", action="store_true", help="keep the solutions")
    whole = parser.parse_args().complete
    folder = ROOT / "_build" / ("notebooks" if whole else "handouts")
    folder.mkdir(parents=True, exist_ok=True)
    for source in sources():
        notebook = complete(jupytext.read(source)) if whole else handout(source)
        nbformat.write(notebook, folder / f"{source.stem}.ipynb")
    print(folder)


if __name__ == "__main__":
    main()
