"""This study gathers the claims of all studies in one table, and presents them on one page."""
