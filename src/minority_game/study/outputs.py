"""The tables and figures: where they go, and what each is made from."""

from pathlib import Path

TABLES = Path("results/tables")
FIGURES = Path("figures")
CLAIMS_PAGE = Path("results/claims.md")
CLAIMS_HTML = CLAIMS_PAGE.with_suffix(".html")  # for Snakemake's report

# Tables made from other tables, or from the theory alone. The rest gather run files (plan.py).
DERIVED_TABLES: dict[str, tuple[str, ...]] = {
    "theory": (),
    "roots": (),
    "summary": ("runs",),
    "laws": ("summary",),
    "switch": ("switch_runs",),
    "constants": ("limit_runs",),
    "games": ("game_runs",),
    "claims": (
        "runs",
        "critical",
        "lags",
        "dmft",
        "onset",
        "switch_runs",
        "limit_runs",
        "game_runs",
    ),
}
PAGE_TABLES = (
    *("claims", "constants", "switch"),
    *("runs", "critical", "lags", "limit_runs", "game_runs", "switch_runs"),
)
FIGURE_TABLES: dict[str, tuple[str, ...]] = {
    "fig1_correlation": ("summary", "theory"),
    "fig2_frozen": ("summary", "theory"),
    "fig3_volatility": ("summary", "theory", "laws"),
    "fig4_oscillation": ("summary", "theory"),
    "fig5_initial_valuation": ("summary", "theory"),
    "fig6_fickle": ("summary", "theory"),
    "fig7_solver": ("dmft", "theory"),
    "fig8_transient": ("transient",),
    "fig9_switch": ("switch", "theory"),
    "fig10_constants": ("limit_runs", "constants"),
    "fig11_games": ("games", "theory"),
}
PAPER_FIGURES = tuple(FIGURE_TABLES)[:6]


def table_path(name: str) -> Path:
    return TABLES / f"{name}.parquet"


def figure_path(name: str, suffix: str) -> Path:
    return FIGURES / f"{name}.{suffix}"
