"""A Snakemake logger that shows progress, errors and what was made, and no more."""

import logging
import os
import sys
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

_LINES = 20  # of progress, where there is no terminal
_LONGEST_MESSAGE = 4000
# Snakemake's own remarks that still matter while jobs run.
_KEPT = ("Nothing to be done", "Complete log", "Terminating", "Will exit", "Trying to restart")


class Outlook(NamedTuple):
    """The jobs that are about to run, by number."""

    seconds: dict[int, float]
    outputs: dict[int, list[str]]
    title: str  # of what the `first` jobs make
    first: set[int]


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    full: bool = field(default=False, metadata={"help": "Print Snakemake's whole log."})


def _made(outputs: list[list[str]]) -> list[str]:
    """One line for each folder, or for each file that stands alone."""
    counts: Counter[tuple[str, str]] = Counter()
    for path in (Path(files[0]) for files in outputs if files):
        noun = {".json": "run", ".parquet": "table", ".png": "figure"}.get(path.suffix, "")
        counts[noun, f"{path.parents[noun == 'run']}/" if noun else str(path)] += 1
    return [
        f"  {count} {noun}{'s' * (count > 1)} in {place}" if noun else f"  {place}"
        for (noun, place), count in sorted(counts.items(), key=lambda item: not item[0][0])
    ]


def _clock(seconds: float) -> str:
    hours, rest = divmod(round(seconds), 3600)
    return f"{hours}:" * bool(hours) + f"{rest // 60:02}:{rest % 60:02}"


def _bar(share: float, text: str, columns: int) -> str:
    """One row of a terminal. One that does not know its size says 0."""
    width = (columns or 80) - 1
    length = max(0, min(40, width - len(text) - 7))
    return f"{share:4.0%}|{'#' * round(share * length):{length}}| {text}"[:width]


class LogHandler(LogHandlerBase):
    writes_to_stream, writes_to_file = True, False
    has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        common: Any = self.common_settings
        self._stream = sys.stdout if common.stdout else sys.stderr
        self._is_full = common.dryrun or common.verbose or getattr(self.settings, "full", False)
        self._outlook: Outlook | None = None
        self._progress: tuple[float, str] | None = None  # as the bar shows it
        self._said = ""

    def _say(self, text: str = "") -> None:
        """The cursor rests at the start of the bar, and stays there if a resize wraps that."""
        out = f"{text}\n" if text and text != "None" else ""
        if self._outlook and self._stream.isatty():
            columns = os.get_terminal_size(self._stream.fileno()).columns
            out = f"\x1b[J{out}" + (f"{_bar(*self._progress, columns)}\r" if self._progress else "")
        self._stream.write(out)
        self._stream.flush()

    def _begin(self, outlook: Outlook) -> None:
        self._outlook, self._waiting, self._began = outlook, set(outlook.seconds), time.monotonic()
        self._total, self._done, self._lines = sum(outlook.seconds.values()), 0.0, 0

    def _finish(self, outlook: Outlook, number: int) -> None:
        self._waiting.discard(number)
        self._done += outlook.seconds[number]
        share, took = min(1, self._done / self._total), time.monotonic() - self._began
        left, count = _clock(took * (1 / share - 1)), len(outlook.seconds)
        text = f"{count - len(self._waiting)} of {count} jobs, about {left} left"
        if self._stream.isatty():
            self._progress = (share, text) if self._waiting else None
            self._say()
        elif self._lines < (line := int(share * _LINES)) < _LINES:
            self._lines = line
            self._say(f"{100 * line // _LINES:3} %: {text}")
        if number in outlook.first and not outlook.first & self._waiting:
            self._say(f"{outlook.title} are ready in {Path(outlook.outputs[number][0]).parent}/.")
        if not self._waiting:
            self._say(f"Done in {_clock(took)}. Made under {Path.cwd()}:")
            self._say("\n".join(_made(list(outlook.outputs.values()))))

    def _failure(self, record: Any) -> None:
        self._say(f"A job of the rule {record.rule_name} failed. {record.rule_msg or ''}".strip())
        for log in (Path(name.partition(" (")[0]) for name in record.log):
            text = log.read_text("utf-8", "replace").strip() if log.is_file() else ""
            # The error of a cluster job has not been shown yet.
            self._say("" if text[-100:] in self._said else text[-_LONGEST_MESSAGE:])
            self._say(f"  Its log: {log}")
        self._name_cluster_logs(record)

    def _name_cluster_logs(self, record: Any) -> None:
        for log in getattr(record, "aux_logs", None) or ():
            self._say(f"  The cluster's log: {log}")

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if self._is_full:
            self._say(self.format(record))
        elif hasattr(record, "outlook"):
            self._begin(Outlook(*record.outlook))
        elif event == LogEvent.JOB_FINISHED and self._outlook:
            if record.job_id in self._waiting:
                self._finish(self._outlook, record.job_id)
        elif event == LogEvent.JOB_ERROR:
            self._failure(record)
        elif event == LogEvent.GROUP_ERROR:
            self._say("A group of jobs failed.")
            self._name_cluster_logs(record)
        elif record.levelno >= logging.WARNING:
            text = self.format(record)
            # A clone has no metadata, and its report would say so for each of its runs.
            if not text.startswith("Missing metadata"):
                self._said = (self._said + text)[-10 * _LONGEST_MESSAGE :]
                self._say(
                    text if len(text) <= _LONGEST_MESSAGE else text[:_LONGEST_MESSAGE] + " ..."
                )
        elif self._outlook is None or record.getMessage().startswith(_KEPT):
            self._say("" if event == LogEvent.WORKFLOW_STARTED else self.format(record))

    def close(self) -> None:
        if self._progress:
            self._progress = None
            self._say()
        super().close()
