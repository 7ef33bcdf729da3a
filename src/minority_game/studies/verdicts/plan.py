"""This study has no settings and no runs of its own.

The workflow expects three names of every study: the schema of its config (`SECTION`), the other
config keys that it reads (`READS`), and the functions that plan its runs (`PLANS`).
"""

SECTION: dict = {}
READS = ()
PLANS = ()
