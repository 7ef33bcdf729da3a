"""This module knows the source of this release, and which runs of earlier releases it accepts.

A run is one stored game or solution of the theory. A job describes one, by its `kind` (such as
"simulate"), the `path` of its file, and the code that computes it (`code_roots`).

In `release.toml`, "sources" lists a hash of the code in each released source file, and "takes" says
for each earlier version which of its runs are still valid.

This command records the present source and workflow as released:

    bash run python -m minority_game.pipeline.files.release
"""

import functools
import hashlib
import re
import textwrap
import tomllib
from pathlib import Path
from typing import Any

from minority_game.machine.syntax import digest_of
from minority_game.pipeline.files import template
from minority_game.pipeline.files.fingerprint import run_modules
from minority_game.pipeline.jobs.kinds import Job
from minority_game.variants import VARIANTS

_RELEASE_FILE = Path(__file__).with_suffix(".toml")
_DIGEST_LENGTH = 12


@functools.cache
def _read_release_file() -> dict[str, Any]:
    return tomllib.loads(_RELEASE_FILE.read_text("utf-8"))


def _short_digest(source_file: Path) -> str:
    """Returns the short hash of a Python file's code, which ignores comments and docstrings."""
    return digest_of(source_file)[:_DIGEST_LENGTH]


@functools.cache
def edited_source_files(*entry_points: str) -> list[Path]:
    """Returns the source files behind a run that differ from this release's.

    `entry_points` are a job's `code_roots`, each as `module` or `module:function`.
    """
    released_digests = _read_release_file()["sources"].split()
    source_files = run_modules(*entry_points).values()
    return [path for path in source_files if _short_digest(path) not in released_digests]


def accepts_run_from(version: str, job: Job) -> bool:
    """Returns whether the present code is known to give what that release stored for this job.

    That needs unedited code, and an entry for the release in `release.toml` that lists the job's
    kind under "kinds". The entry's regular expression "except" must not match the run's file name.
    """
    accepted = _read_release_file()["takes"].get(version)
    if accepted is None or edited_source_files(*job.code_roots):
        return False
    name = job.path.removeprefix("results/runs/")
    return job.kind.name in accepted["kinds"].split() and not re.search(accepted["except"], name)


def _record_source_digests() -> None:
    """Writes the digest of every source file that can change a run to `release.toml`.

    These are the files behind the jobs of the default config, and behind the variants, which are
    the optional rules of the game.
    """
    from minority_game.pipeline.jobs.planning import all_studies

    jobs = all_studies(template.workflow_home()).all_jobs()
    entry_points = {entry_point for job in jobs for entry_point in job.code_roots}
    variant_modules = [variant.__module__ for variant in VARIANTS.values()]
    digests = {
        _short_digest(path) for path in run_modules(*entry_points, *variant_modules).values()
    }
    digest_lines = textwrap.fill(" ".join(sorted(digests)), width=100)
    old_text = _RELEASE_FILE.read_text("utf-8")
    new_text = re.sub(r'(?s)(sources = """\n).*?(""")', rf"\g<1>{digest_lines}\n\2", old_text)
    _RELEASE_FILE.write_text(new_text, "utf-8")


def _record_workflow_checksums() -> None:
    """Adds the checksums of the present workflow files to those of the earlier releases.

    These files are the Snakefile, the rules, the configs and the profiles. By their checksums,
    `minority-game init` tells which of them a user has not edited.
    """
    home = template.workflow_home()
    lines = set(template.RELEASED_CHECKSUMS.read_text().splitlines())
    for path in template.workflow_files():
        checksum = hashlib.sha256(path.read_bytes()).hexdigest()
        lines.add(f"{checksum}  {path.relative_to(home).as_posix()}")
    lines_by_file_name = sorted(lines, key=lambda line: line.split()[::-1])
    template.RELEASED_CHECKSUMS.write_text("".join(f"{line}\n" for line in lines_by_file_name))


def main() -> None:
    """Records the present source and workflow as released."""
    _record_source_digests()
    _record_workflow_checksums()


if __name__ == "__main__":
    main()
