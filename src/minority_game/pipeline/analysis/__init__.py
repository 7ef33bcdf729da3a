"""From runs to tables, estimates and verdicts."""
