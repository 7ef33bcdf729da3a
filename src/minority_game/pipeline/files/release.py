"""What this release is made of, and which runs of earlier releases it takes as its own.

bash run python -m minority_game.pipeline.files.release      names today's code as the release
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
from minority_game.pipeline.files.fingerprint import run_files
from minority_game.pipeline.jobs.kinds import Job
from minority_game.variants import VARIANTS

_FILE = Path(__file__).with_suffix(".toml")
_DIGITS = 12


@functools.cache
def _release() -> dict[str, Any]:
    return tomllib.loads(_FILE.read_text("utf-8"))


@functools.cache
def edited(*code: str) -> list[Path]:
    """The files behind a run that are not as released."""
    released = _release()["sources"].split()
    return [path for path in run_files(*code) if digest_of(path)[:_DIGITS] not in released]


def takes(version: str, job: Job) -> bool:
    """Whether today's code is known to give what that release stored for this job."""
    if (rule := _release()["takes"].get(version)) is None or edited(*job.code):
        return False
    name = job.path.removeprefix("results/runs/")
    return job.kind.name in rule["kinds"].split() and not re.search(rule["except"], name)


def main() -> None:
    from minority_game.pipeline.jobs.planning import all_studies

    home = template.workflow_home()
    code = {name for job in all_studies(home).all_jobs() for name in job.code}
    files = run_files(*code, *(rule.__module__ for rule in VARIANTS.values()))
    digests = textwrap.fill(" ".join(sorted({digest_of(path)[:_DIGITS] for path in files})), 100)
    text = re.sub(
        r'(?s)(sources = """\n).*?(""")', rf"\g<1>{digests}\n\2", _FILE.read_text("utf-8")
    )
    _FILE.write_text(text, "utf-8")
    lines = set(template.RELEASED.read_text().splitlines())
    for path in template.workflow_files():
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        lines.add(f"{digest}  {path.relative_to(home).as_posix()}")
    in_order = sorted(lines, key=lambda line: line.split()[::-1])
    template.RELEASED.write_text("".join(f"{line}\n" for line in in_order))


if __name__ == "__main__":
    main()
