# The rule of each table, figure and document derives from this one, with `use rule task as`.
rule task:
    """Makes a table, a figure or a document with the function that the input `recipe` names."""
    log:
        "results/logs/task.log",
    priority: 2 * FIRST
    run:
        make(input, output, log)


# Users' rule files from earlier releases know the rule `task` by this name.
use rule task as step with:
    log:
        "results/logs/step.log",
