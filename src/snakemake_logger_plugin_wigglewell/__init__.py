"""`snakemake --logger wigglewell`: a line of progress, and every warning and error in full.

Snakemake finds a plugin by the name of its package. Its own log file stays complete.
"""

import logging
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

STEPS = 10  # lines of progress, where one line cannot be rewritten


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False
    shown = 0

    def emit(self, record: logging.LogRecord) -> None:
        if getattr(record, "event", None) == LogEvent.PROGRESS:
            self._progress(vars(record)["done"], vars(record)["total"])
        elif record.levelno >= logging.WARNING or self.common_settings.dryrun or "to be done" in record.getMessage():
            print(self.format(record), file=sys.stderr, flush=True)

    def _progress(self, done: int, total: int) -> None:
        rewrite, step = sys.stderr.isatty() and done < total, STEPS * done // total
        if rewrite or step > self.shown:
            print(f"{done} of {total} jobs done", end="\r" if rewrite else "\n", file=sys.stderr, flush=True)
            self.shown = step
