rule step:
    """The parent of each rule for a table, a figure or a document. Its recipe names a function."""
    log:
        "results/logs/step.log",
    priority: 2 * FIRST
    run:
        make(input, output, log)
