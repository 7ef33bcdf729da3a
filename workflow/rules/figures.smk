for number, figure in enumerate(FIGURE_TABLES, 1):

    rule:
        name:
            figure
        input:
            table_files(*FIGURE_TABLES[figure]),
        output:
            report(
                str(figure_path(figure, "png")),
                caption=f"../report/{figure}.rst",
                category="Figures",
                labels={"figure": f"{number:02d} {figure.partition('_')[2].replace('_', ' ')}"},
            ),
            figure_path(figure, "pdf"),
            figure_path(figure, "csv"),
        log:
            f"results/logs/figure/{figure}.log",
        localrule: True
        conda:
            CONDA_ENVIRONMENT
        resources:
            mem_mb=500,
            runtime=5,
        params:
            figure=figure,
            source=fingerprint("figure"),
        shell:
            "minority-game step figure {params.figure} 2>&1 | tee {log:q} >&2"
