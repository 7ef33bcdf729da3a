"""This package turns runs into tables, estimates and verdicts on claims."""
