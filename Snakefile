# Heimel and Coolen's batch minority game: every figure and table, from simulations.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


# common.smk reads config/config.yaml itself: `configfile:` would fail on UTF-16.
include: "workflow/rules/common.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"


# The targets name the run files too. Otherwise the committed figures and tables would make a
# fresh clone think that it has nothing to do.
rule all:
    default_target: True
    input:
        run_files(*JOBS_BY_TABLE),
        table_files(*JOBS_BY_TABLE, *DERIVED_TABLES),
        figure_files(*FIGURE_TABLES),
        CLAIMS_PAGE,
        CLAIMS_HTML,


rule paper:
    input:
        run_files("runs"),
        table_files("roots"),
        figure_files(*PAPER_FIGURES),
