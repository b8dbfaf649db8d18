"""A command-line example that really runs."""

import shlex
import subprocess
import sys
from html import escape
from pathlib import Path

from mtilib._chapter.page import show


def shell(command: str, folder: Path, status: int = 0) -> None:
    """Run ``mtilib ...`` in ``folder`` and show what it printed. Another status is an error."""
    done = subprocess.run(
        [sys.executable, "-m", *shlex.split(command)], cwd=folder, capture_output=True, text=True
    )
    printed = (done.stderr + done.stdout).rstrip()
    if done.returncode != status:
        raise AssertionError(f"`{command}` exited with {done.returncode}: {printed}")
    text = f"<b>&#36; {escape(command)}</b>\n{escape(printed)}"
    show("text/html", f'<pre class="terminal" style="white-space: pre-wrap">{text}</pre>')
