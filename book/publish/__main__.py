"""Copy the built book to _build/site, and add the slides, the course pack and the PDF."""

import shutil
import sys

from book import build
from book.downloads import MORE
from book.publish import browser, pack, pdf, slides

SITE = build.BUILD / "site"
LINKS = {
    "downloads/mtilib-book.pdf": "The book as a PDF",
    "downloads/mtilib-course.zip": "Course pack",
    "slides/index.html": "Slides",
}


def main() -> None:
    if not all(build.is_current(name, any_parameters=True) for name in build.notebook_names()):
        sys.exit("The book is out of date. Run `make site`, which builds it first.")
    # Made aside, so that a failure never leaves half a site to be published.
    draft = SITE.with_name("site-draft")
    with browser.printer() as tab:
        for folder in (SITE, draft):
            shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(build.BUILD / "html", draft)
        print("making the slides", flush=True)
        slides.write(draft / "slides", tab)
        print("making the course pack", flush=True)
        pack.write(draft, draft / "downloads/mtilib-course.zip")
        print("printing the book", flush=True)
        pdf.write(draft, draft / "downloads/mtilib-book.pdf", tab)
    links = "".join(f'<span><a href="../{to}">{text}</a></span>' for to, text in LINKS.items())
    for page in draft.glob("*/*.html"):
        page.write_text(page.read_text("utf-8").replace(MORE, links), "utf-8")
    print(draft.rename(SITE) / "index.html")


if __name__ == "__main__":
    main()
