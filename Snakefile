# This workflow simulates Heimel and Coolen's batch minority game, and makes every figure and table.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/task.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/theory.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/solver.smk"
include: "workflow/rules/transient.smk"
include: "workflow/rules/onset.smk"
include: "workflow/rules/critical.smk"
include: "workflow/rules/lags.smk"
include: "workflow/rules/response.smk"
include: "workflow/rules/switch.smk"
include: "workflow/rules/calm.smk"
include: "workflow/rules/limit.smk"
include: "workflow/rules/games.smk"
include: "workflow/rules/family.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/verdicts.smk"
include: "workflow/rules/article.smk"


# The runs behind the paper's own six figures are scheduled before all others.
PAPERS_FIGURES = [
    *rules.fig1_correlation.output,
    *rules.fig2_frozen.output,
    *rules.fig3_volatility.output,
    *rules.fig4_oscillation.output,
    *rules.fig5_initial_valuation.output,
    *rules.fig6_fickle.output,
]
PIPELINE.put_first("Figures 1 to 6", PAPERS_FIGURES, PAPER.run_files(paper_plan.runs))
# This refuses a bad config before any job starts. It must come after the last `include`.
PIPELINE.check()


# The targets name the run files too, so that a fresh clone plays the games again.
rule paper:
    input:
        PAPER.run_files(paper_plan.runs),
        rules.roots.output,
        PAPERS_FIGURES,


rule sweeps:
    input:
        lambda _: sweep_inputs.results(SWEEPS),
        lambda _: sweep_inputs.summaries(SWEEPS),


rule all:
    default_target: True
    input:
        PIPELINE.run_files,
        rules.sweeps.input,
        rules.paper.input,
        rules.fig7_solver.output,
        rules.fig8_transient.output,
        rules.fig9_switch.output,
        rules.fig10_constants.output,
        rules.fig11_games.output,
        rules.fig12_predictability.output,
        rules.fig13_calm.output,
        rules.fig14_family.output,
        rules.claims_page.output,
        rules.article.output,
