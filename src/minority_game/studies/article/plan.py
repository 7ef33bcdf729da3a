"""This study has no settings and no runs of its own."""

SECTION: dict = {}
READS = ()
PLANS = ()
