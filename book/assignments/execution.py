"""nbgrader's way of running a notebook, made safe for one that hangs, floods or dies."""

import subprocess
from typing import Any

import psutil
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader import utils
from nbgrader.preprocessors import Execute

TIMED_OUT, STUCK, DIED, NOT_RUN = "CellTimeoutError", "KernelStuck", "KernelDied", "NotRun"
MOST_OUTPUTS, MOST_CHARACTERS = 50, 5000
SETUP_SECONDS = 600
SPARE_BYTES = 4 * 2**30


def _is_given(cell: NotebookNode) -> bool:
    return utils.is_locked(cell) and not utils.is_grade(cell)


class GuardedExecute(Execute):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.stopped = self.limited = False
        self.shutdown_kernel = "immediate"
        self.record_timing = False
        # How long an interrupted cell is given to stop.
        self.iopub_timeout = self.timeout
        self.timeout_func = self._seconds_for

    def start_new_kernel(self, **options: Any) -> None:
        """Keep what the kernel writes out of the lecturer's terminal."""
        super().start_new_kernel(**options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def _seconds_for(self, cell: NotebookNode) -> int:
        """A slow import in one of our own cells is no fault of the student's."""
        return SETUP_SECONDS if _is_given(cell) else self.timeout

    def _limit_memory(self) -> None:
        """An endless loop may also fill a list. Only Linux lets us set a limit."""
        if hasattr(psutil.Process, "rlimit") and not self.limited:
            kernel = psutil.Process(self.km.provisioner.pid)
            kernel.rlimit(psutil.RLIMIT_AS, (kernel.memory_info().vms + SPARE_BYTES,) * 2)
            self.limited = True

    def preprocess_cell(
        self, cell: NotebookNode, resources: dict, index: int
    ) -> tuple[NotebookNode, dict]:
        """Once the kernel is lost, fail every later cell, but keep the marks already earned.

        nbgrader gives full marks to a test that shows no error, even if it never ran.
        """
        if cell.cell_type != "code":
            return cell, resources
        name, reason = NOT_RUN, "an earlier cell stopped the notebook"
        if not self.stopped:
            if not _is_given(cell):
                self._limit_memory()
            try:
                return super().preprocess_cell(cell, resources, index)
            except CellTimeoutError:
                name, reason = STUCK, "this cell ran out of time, and could not be interrupted"
            except DeadKernelError:
                name, reason = DIED, "Python crashed or was told to exit"
            self.stopped = True
        error = new_output("error", ename=name, evalue=reason, traceback=[f"{name}: {reason}"])
        cell.outputs.append(error)
        return cell, resources

    def process_message(self, msg: dict, cell: NotebookNode, cell_index: int) -> Any:
        """Keep errors, and a little printed text.

        nbgrader would take a warning for a failed test, and a displayed number for a mark.
        """
        content = msg["content"]
        if msg["msg_type"] == "stream" and len(cell.outputs) < MOST_OUTPUTS:
            content.update(name="stdout", text=content["text"][:MOST_CHARACTERS])
        elif msg["msg_type"] not in ("error", "status", "execute_input"):
            return None
        return super().process_message(msg, cell, cell_index)
