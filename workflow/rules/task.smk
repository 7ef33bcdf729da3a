rule task:
    """The parent of each rule for a table, a figure or a document. Its recipe names a function."""
    log:
        "results/logs/task.log",
    priority: 2 * FIRST
    run:
        make(input, output, log)


# Its earlier name, which users' rule files have.
use rule task as step with:
    log:
        "results/logs/step.log",
