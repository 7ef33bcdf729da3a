#!/usr/bin/env bash
# Says whether a job is running, a success or failed. Without it, Snakemake would wait for ever
# on a job that the scheduler killed for its time or memory.
state=$(sacct --jobs "${1%%;*}" --allocations --noheader --parsable2 --format State | head -n 1)
case $state in
    COMPLETED) echo success ;;
    "" | PENDING | CONFIGURING | RUNNING | COMPLETING | SUSPENDED | REQUEUED) echo running ;;
    *) echo failed ;;
esac
