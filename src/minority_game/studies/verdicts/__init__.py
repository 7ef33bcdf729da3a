"""All studies' claims in one table and on one page."""
