"""This module knows the code of each release, and which runs of earlier releases are still valid.

A run is one stored game or solution of the theory, and its "record" is the content of its file. A
job describes one, by its `kind` (such as "simulate"), the `path` of its file, and the variants of
the game that are in force. A run's "source" is a digest (a hash) of the code that made it.

In `release.toml`, "takes" says for each earlier version which of its runs are still valid. The
folder `releases/` has a manifest of today's code, `current.json`, and one for each earlier version
from 1.3.0 on. This command records the present source and workflow as released:

    bash run python -m minority_game.pipeline.files.release
"""

import functools
import hashlib
import json
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from minority_game.machine.syntax import digest_of
from minority_game.pipeline.files import template
from minority_game.pipeline.files.fingerprint import combine, run_modules
from minority_game.pipeline.jobs.experiments import EXPERIMENT, LIBRARY_ROOTS
from minority_game.pipeline.jobs.lookup import AnyJob
from minority_game.variants import VARIANTS

_MANIFEST_FOLDER = Path(__file__).with_name("releases")
# For each earlier version, this has the "kinds" of its valid runs, and a pattern "except".
TAKES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["takes"]


class Manifest(NamedTuple):
    """Describes the code of a release well enough to compute the source of any of its runs.

    Attributes:
        digests: The digest of each module that can change a run.
        kinds: For each kind of run, its "roots", which are the names that count in a source, and
            the "modules" behind it. The sources of release 1.3.0 have no such names.
        variants: The same for each variant.
    """

    digests: dict[str, str]
    kinds: dict[str, dict[str, list[str]]]
    variants: dict[str, dict[str, list[str]]]


@functools.cache
def _read_manifest(version: str) -> Manifest:
    """Returns the manifest of a version, or of "current". It is empty if there is no such file."""
    path = _MANIFEST_FOLDER / f"{version}.json"
    return Manifest(**json.loads(path.read_bytes())) if path.is_file() else Manifest({}, {}, {})


@functools.cache
def _source_from_manifest(version: str, kind: str, variants: tuple[str, ...]) -> str | None:
    """Returns the source of a run with these variants in a release, or None if it had none such."""
    manifest = _read_manifest(version)
    try:
        parts = [manifest.kinds[kind], *(manifest.variants[name] for name in variants)]
    except KeyError:
        return None
    roots = [root for part in parts for root in part["roots"]]
    modules = sorted({module for part in parts for module in part["modules"]})
    return combine([*roots, *(manifest.digests[module] for module in modules)])


def released_source(version: str, job: AnyJob) -> str | None:
    """Returns the source that an unedited release gave to this job's run, or None if unknown.

    `version` is a release's number, or "current" for this release.
    """
    variant_names = tuple(variant.name for variant in job.variants)
    return _source_from_manifest(version, job.kind.name, variant_names)


@functools.cache
def edited_source_files(*entry_points: str) -> list[Path]:
    """Returns the source files behind a run that differ from this release's.

    `entry_points` are a job's `code_roots`, each as `module` or `module:name`.
    """
    released_digests = _read_manifest("current").digests
    return [
        path
        for module, path in run_modules(*entry_points).items()
        if digest_of(path) != released_digests.get(module)
    ]


def accepts_runs_from(version: str, job: AnyJob) -> bool:
    """Returns whether the present code is known to give what that release gave for this job.

    That needs unedited code, and an entry for the release in `release.toml` that lists the job's
    kind under "kinds". The entry's regular expression "except" must not match the run's file name.
    """
    accepted = TAKES.get(version)
    if accepted is None or job.source != released_source("current", job):
        return False
    is_excepted = "except" in accepted and re.search(accepted["except"], job.path)
    return job.kind.name in accepted["kinds"].split() and not is_excepted


def accepts_stored_run(record: dict[str, Any], job: AnyJob) -> bool:
    """Returns whether a run was made by an earlier release, and is still valid for this job."""
    if "source" not in record:  # Before 1.3.0, a run recorded only the version of its release.
        return accepts_runs_from(record.get("package_version", ""), job)
    return any(
        record["source"] == released_source(version, job) and accepts_runs_from(version, job)
        for version in TAKES
    )


def _record_manifest() -> None:
    """Writes the manifest of the present code, for the variants and the default config's kinds."""
    from minority_game.pipeline.jobs.planning import all_studies

    digests = {}

    def describe(*roots: str) -> dict[str, list[str]]:
        """Returns the manifest's entry for these entry points, and notes their modules' digests."""
        modules = run_modules(*roots)
        digests.update({module: digest_of(path) for module, path in modules.items()})
        return {"roots": list(roots), "modules": list(modules)}

    jobs = all_studies(template.workflow_home()).all_jobs()
    kinds = {job.kind.name: describe(*job.kind.code_roots) for job in jobs}
    kinds[EXPERIMENT.name] = describe(*LIBRARY_ROOTS)
    variants = {name: describe(variant.__module__) for name, variant in VARIANTS.items()}
    text = json.dumps(Manifest(digests, kinds, variants)._asdict(), indent=1, sort_keys=True)
    (_MANIFEST_FOLDER / "current.json").write_text(f"{text}\n", "utf-8")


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
    _record_manifest()
    _record_workflow_checksums()


if __name__ == "__main__":
    main()
