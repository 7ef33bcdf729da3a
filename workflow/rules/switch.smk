from minority_game.studies.switch import plan as switch_plan

SWITCH = PIPELINE.study("minority_game.studies.switch")
SWITCH_JOB = PIPELINE.runner(switch_plan.SWITCH)
DMFT_SWITCH_JOB = PIPELINE.runner(switch_plan.DMFT_SWITCH)


rule switch:
    """A bisection in q0 on one market."""
    output:
        "results/runs/switch/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_short_steps-{short_steps}_resolution-{resolution}_prepared-{prepared}.json",
    log:
        "results/logs/switch/agents-{agents}_alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_short_steps-{short_steps}_resolution-{resolution}_prepared-{prepared}.log",
    group:
        SWITCH_JOB.group
    threads: SWITCH_JOB.threads
    resources:
        **SWITCH_JOB.resources,
    params:
        source=SWITCH_JOB.source,
    run:
        SWITCH_JOB.perform(wildcards, output, threads, log)


rule dmft_switch:
    """A bisection in q0 at N = infinity."""
    output:
        "results/runs/dmft_switch/alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_samples-{samples}_replicas-{replicas}_resolution-{resolution}.json",
    log:
        "results/logs/dmft_switch/alpha-{alpha}_q0-{q0}_seed-{seed}_steps-{steps}_burn_in-{burn_in}_samples-{samples}_replicas-{replicas}_resolution-{resolution}.log",
    group:
        DMFT_SWITCH_JOB.group
    threads: DMFT_SWITCH_JOB.threads
    resources:
        **DMFT_SWITCH_JOB.resources,
    params:
        source=DMFT_SWITCH_JOB.source,
    run:
        DMFT_SWITCH_JOB.perform(wildcards, output, threads, log)


rule switch_runs:
    """One row per bisection."""
    input:
        runs=SWITCH.run_files(switch_plan.runs),
        recipe=SWITCH.recipe("tables:switch_runs"),
    output:
        "results/tables/switch_runs.parquet",
    log:
        "results/logs/switch_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule switch_table:
    """Means over seeds."""
    input:
        switch_runs=rules.switch_runs.output,
        recipe=SWITCH.recipe("tables:switch"),
    output:
        "results/tables/switch.parquet",
    log:
        "results/logs/switch_table.log",
    localrule: True
    run:
        make(input, output, log)


rule switch_more_runs:
    """Further seeds at small alpha, to test the map."""
    input:
        runs=SWITCH.run_files(switch_plan.more_runs),
        recipe=SWITCH.recipe("tables:switch_more_runs"),
    output:
        "results/tables/switch_more_runs.parquet",
    log:
        "results/logs/switch_more_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule switch_deeper_runs:
    """Bisections at a still smaller alpha."""
    input:
        runs=SWITCH.run_files(switch_plan.deeper_runs),
        recipe=SWITCH.recipe("tables:switch_deeper_runs"),
    output:
        "results/tables/switch_deeper_runs.parquet",
    log:
        "results/logs/switch_deeper_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule switch_deeper:
    """Their mean, beside the map."""
    input:
        deeper=rules.switch_deeper_runs.output,
        recipe=SWITCH.recipe("tables:switch_deeper"),
    output:
        "results/tables/switch_deeper.parquet",
    log:
        "results/logs/switch_deeper.log",
    localrule: True
    run:
        make(input, output, log)


rule switch_map:
    """The map's switch against alpha."""
    input:
        recipe=SWITCH.recipe("tables:switch_map"),
    output:
        "results/tables/switch_map.parquet",
    log:
        "results/logs/switch_map.log",
    localrule: True
    run:
        make(input, output, log)


rule fig9_switch:
    """The switch against alpha and p."""
    input:
        switch=rules.switch_table.output,
        deeper=rules.switch_deeper.output,
        switch_map=rules.switch_map.output,
        theory=rules.theory.output,
        recipe=SWITCH.recipe("figures:fig9_switch"),
    output:
        report(
            "figures/fig9_switch.png",
            caption="../report/fig9_switch.rst",
            category="Figures",
            labels={"figure": "09 switch"},
        ),
        "figures/fig9_switch.pdf",
        "figures/fig9_switch.csv",
    log:
        "results/logs/fig9_switch.log",
    localrule: True
    run:
        make(input, output, log)


rule switch_claims:
    """This study's verdicts."""
    input:
        switch_runs=rules.switch_runs.output,
        more=rules.switch_more_runs.output,
        deeper=rules.switch_deeper_runs.output,
        recipe=SWITCH.recipe("claims:claims"),
    output:
        "results/claims/switch.parquet",
    log:
        "results/logs/switch_claims.log",
    localrule: True
    run:
        make(input, output, log)
