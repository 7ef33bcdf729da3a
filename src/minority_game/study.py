"""The Snakefile of format 1 imports this name. It tells that folder's owner how to carry on."""

raise SystemExit(
    "This folder's workflow is from an earlier release. Run `minority-game init .` here: "
    "it replaces the workflow, and keeps your config and results."
)
