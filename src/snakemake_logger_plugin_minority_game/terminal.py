"""This module is a Snakemake logger that shows only progress, errors and what was made.

A `record` is a `logging.LogRecord`, to which Snakemake adds an `event` and that event's fields.
"""

import logging
import os
import re
import sys
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

# Without a terminal, progress is printed as lines, in this many equal steps.
_PROGRESS_STEPS = 20
_MAX_MESSAGE_LENGTH = 4000
_NOTHING_TO_DO = "Nothing to be done"
# Snakemake's remarks that start like this still matter while jobs run.
_IMPORTANT_REMARKS = (
    _NOTHING_TO_DO,
    "Complete log",
    "Terminating",
    "Will exit",
    "Trying to restart",
)
# Snakemake wraps a job's own error in these lines, which only show how the workflow called the job.
_WRAPPED_ERROR = re.compile(
    r'(?s)RuleException:\nWorkflowError in file [^\n]*\n(error: .*?)(\n  File "[^\n]*)*\s*'
)
_NOUNS_BY_SUFFIX = {".json": "run", ".parquet": "table", ".png": "figure"}
_ERASE_FROM_CURSOR = "\x1b[J"


class Schedule(NamedTuple):
    """Describes the jobs that are about to run. The workflow sends it in a log record.

    Attributes:
        seconds: The estimated duration of each job, by job id.
        outputs: The files that each job makes, by job id.
        priority_title: What the priority jobs make, as in "Figures 1 to 6".
        priority_job_ids: The jobs whose outputs are announced as soon as all of them are done.
    """

    seconds: dict[int, float]
    outputs: dict[int, list[str]]
    priority_title: str
    priority_job_ids: set[int]


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    """Declares the flag --logger-minority-game-full."""

    full: bool = field(default=False, metadata={"help": "Print Snakemake's whole log."})


def _summarize_outputs(outputs_by_job: list[list[str]]) -> list[str]:
    """Returns a line for each folder of runs, tables or figures, and then one for each other file.

    A line reads like "3 tables in results/". Only the first output of each job counts, and its
    suffix says what it is. A run is the stored result of one computation.
    """
    counts: Counter[tuple[str, str]] = Counter()
    other_files = []
    for path in (Path(outputs[0]) for outputs in outputs_by_job if outputs):
        if noun := _NOUNS_BY_SUFFIX.get(path.suffix):
            # Each kind of run has a subfolder, and all kinds are counted together.
            folder = path.parents[1] if noun == "run" else path.parent
            counts[noun, f"{folder}/"] += 1
        else:
            other_files.append(path)
    folder_lines = [
        f"  {count} {noun}{'s' if count > 1 else ''} in {folder_name}"
        for (noun, folder_name), count in counts.items()
    ]
    return [*folder_lines, *(f"  {path}" for path in other_files)]


def _format_duration(seconds: float) -> str:
    """Returns a duration as MM:SS, or as H:MM:SS from one hour on."""
    hours, remainder = divmod(round(seconds), 3600)
    minutes_and_seconds = f"{remainder // 60:02}:{remainder % 60:02}"
    return f"{hours}:{minutes_and_seconds}" if hours else minutes_and_seconds


def _format_progress_bar(fraction_done: float, text: str, columns: int) -> str:
    """Returns a progress bar and its text, cut to fit one row of a terminal with these columns."""
    width = (columns or 80) - 1  # A terminal that does not know its size reports 0 columns.
    bar_length = max(0, min(40, width - len(text) - len("100%|| ")))
    filled = "#" * round(fraction_done * bar_length)
    return f"{fraction_done:4.0%}|{filled:{bar_length}}| {text}"[:width]


def _read_logs(log_entries: list[str]) -> dict[Path, str]:
    """Returns the text of each log file that exists and is not empty, by its path."""
    # Snakemake may add a remark in brackets to a path.
    paths = [Path(entry.partition(" (")[0]) for entry in log_entries]
    return {
        path: text
        for path in paths
        if path.is_file() and (text := path.read_text("utf-8", errors="replace").strip())
    }


class LogHandler(LogHandlerBase):
    """Prints a progress bar in place of most of Snakemake's log."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        """Sets up the handler. Snakemake's base class calls this once it has the settings."""
        common_settings: Any = self.common_settings
        self._stream = sys.stdout if common_settings.stdout else sys.stderr
        self._shows_full_log = (
            common_settings.dryrun
            or common_settings.verbose
            or getattr(self.settings, "full", False)
        )
        self._schedule: Schedule | None = None
        # While a bar is shown, this holds the fraction that is done and the text beside it.
        self._bar_state: tuple[float, str] | None = None
        self._recent_warnings = ""
        self._shown_errors: set[str] = set()
        self._only_touches = False

    def _print(self, text: str = "") -> None:
        """Prints the text, if there is any, and draws the progress bar again below it.

        The cursor rests at the start of the bar, and stays there if a resize wraps the bar.
        """
        # The text "None" stands for no message. Snakemake's own handler drops it too.
        output = f"{text}\n" if text and text != "None" else ""
        if self._schedule and self._stream.isatty():
            columns = os.get_terminal_size(self._stream.fileno()).columns
            output = _ERASE_FROM_CURSOR + output
            if self._bar_state:
                output += f"{_format_progress_bar(*self._bar_state, columns)}\r"
        self._stream.write(output)
        self._stream.flush()

    def _start_progress(self, schedule: Schedule) -> None:
        """Starts the clock and the counts for the jobs of this schedule."""
        self._schedule = schedule
        self._unfinished_job_ids = set(schedule.seconds)
        self._start_time = time.monotonic()
        self._estimated_total_seconds = sum(schedule.seconds.values())
        self._estimated_seconds_done = 0.0
        self._last_printed_step = 0

    def _report_finished_job(self, schedule: Schedule, job_id: int) -> None:
        """Advances the progress, and says so if the priority jobs or all jobs are now done."""
        self._unfinished_job_ids.discard(job_id)
        self._estimated_seconds_done += schedule.seconds[job_id]
        elapsed_seconds = time.monotonic() - self._start_time
        self._show_progress(len(schedule.seconds), elapsed_seconds)
        priority_job_ids = schedule.priority_job_ids
        if job_id in priority_job_ids and not priority_job_ids & self._unfinished_job_ids:
            folder = Path(schedule.outputs[job_id][0]).parent
            self._print(f"{schedule.priority_title} are ready in {folder}/.")
        if not self._unfinished_job_ids:
            self._print(f"Done in {_format_duration(elapsed_seconds)}. Made under {Path.cwd()}:")
            self._print("\n".join(_summarize_outputs(list(schedule.outputs.values()))))

    def _show_progress(self, job_count: int, elapsed_seconds: float) -> None:
        """Shows the share of the estimated work that is done, and the time that is left.

        On a terminal it updates the bar. Elsewhere it prints a line whenever the share has reached
        another of the _PROGRESS_STEPS, except for the last.
        """
        fraction_done = min(1, self._estimated_seconds_done / self._estimated_total_seconds)
        time_left = _format_duration(elapsed_seconds * (1 / fraction_done - 1))
        finished_count = job_count - len(self._unfinished_job_ids)
        text = f"{finished_count} of {job_count} jobs, about {time_left} left"
        step = int(fraction_done * _PROGRESS_STEPS)
        if self._stream.isatty():
            self._bar_state = (fraction_done, text) if self._unfinished_job_ids else None
            self._print()
        elif self._last_printed_step < step < _PROGRESS_STEPS:
            self._last_printed_step = step
            self._print(f"{100 * step // _PROGRESS_STEPS:3} %: {text}")

    def _report_failed_job(self, record: Any) -> None:
        """Prints the rule of a failed job, the end of its logs, and where they are.

        After a group has failed, Snakemake reports each member, with `indent` set. A member is left
        out if it has no log, or one that ends with its duration, as it does after a success.
        """
        logs = _read_logs(record.log)
        last_lines = [text.splitlines()[-1] for text in logs.values()]
        if record.indent and all(line.startswith("took ") for line in last_lines):
            return
        self._print(f"A job of the rule {record.rule_name} failed. {record.rule_msg or ''}".strip())
        for log_file, text in logs.items():
            # A local job's error has been printed already, but not that of a cluster job.
            is_already_shown = text[-100:] in self._recent_warnings
            self._print("" if is_already_shown else text[-_MAX_MESSAGE_LENGTH:])
            self._print(f"  Its log: {log_file}")

    def _report_failed_group(self, record: Any) -> None:
        """Says that a group of jobs has failed, and where the cluster's own logs of it are."""
        self._print("A group of jobs failed.")
        for log_file in _read_logs(record.aux_logs):
            self._print(f"  The cluster's log: {log_file}")

    def _print_error(self, text: str) -> None:
        """Prints an error once, because a cluster may refuse every job and retry for one reason."""
        if wrapped := _WRAPPED_ERROR.fullmatch(text):
            text = wrapped[1]
        if text not in self._shown_errors:
            self._shown_errors.add(text)
            self._print_warning(text)

    def _print_warning(self, text: str) -> None:
        """Prints a warning or an error, cut if it is long, and remembers that it was shown."""
        # A fresh git clone has the runs but not Snakemake's metadata on them. Making a report
        # would then warn about each.
        if text.startswith("Missing metadata"):
            return
        self._recent_warnings = (self._recent_warnings + text)[-10 * _MAX_MESSAGE_LENGTH :]
        is_too_long = len(text) > _MAX_MESSAGE_LENGTH
        self._print(f"{text[:_MAX_MESSAGE_LENGTH]} ..." if is_too_long else text)

    def emit(self, record: Any) -> None:
        """Handles one log record. Once the schedule has arrived, most plain remarks are dropped."""
        event = getattr(record, "event", None)
        if hasattr(record, "only_touches"):
            self._only_touches = True
        elif self._only_touches and record.getMessage().startswith(_NOTHING_TO_DO):
            return  # With --touch, the workflow marks outputs as current without any job.
        elif self._shows_full_log:
            self._print(self.format(record))
        elif hasattr(record, "job_schedule"):
            self._start_progress(Schedule(*record.job_schedule))
        elif event == LogEvent.JOB_FINISHED and self._schedule:
            if record.job_id in self._unfinished_job_ids:
                self._report_finished_job(self._schedule, record.job_id)
        elif event == LogEvent.JOB_ERROR:
            self._report_failed_job(record)
        elif event == LogEvent.GROUP_ERROR:
            self._report_failed_group(record)
        elif record.levelno >= logging.ERROR:
            self._print_error(self.format(record))
        elif record.levelno >= logging.WARNING:
            self._print_warning(self.format(record))
        elif self._schedule is None or record.getMessage().startswith(_IMPORTANT_REMARKS):
            self._print("" if event == LogEvent.WORKFLOW_STARTED else self.format(record))

    def close(self) -> None:
        """Erases the progress bar if one is still shown, and closes the handler."""
        if self._bar_state:
            self._bar_state = None
            self._print()
        super().close()
