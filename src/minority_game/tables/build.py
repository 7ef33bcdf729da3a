"""Makes one table of the workflow, in the working directory."""

from typing import Any

import pandas as pd

from minority_game.study.outputs import DERIVED_TABLES, table_path
from minority_game.tables.storage import read_table, write_table


def derive(name: str, inputs: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A derived table, from the tables that `DERIVED_TABLES` lists for it."""
    if name == "claims":
        from minority_game.claims.table import claims_table

        return claims_table(inputs)
    from minority_game.tables.derived import DERIVE

    return DERIVE[name](*inputs.values())


def make_table(name: str, config: dict[str, Any]) -> None:
    if name in DERIVED_TABLES:
        frame = derive(name, {key: read_table(table_path(key)) for key in DERIVED_TABLES[name]})
    else:
        from minority_game.study.plan import jobs_by_table
        from minority_game.study.runfiles import read_runs
        from minority_game.tables.gathered import GATHER

        frame = GATHER[name](read_runs(jobs_by_table(config)[name]))
    write_table(table_path(name), frame, config)
