"""This package holds the workflow's studies, each of which answers one question.

A study's `plan` turns its section of the config into jobs, and an experiment computes a job's
result. Its `tables`, `figures` and `claims` are then made from those results. A `config` argument
holds only the keys that the plan declares, and each list in it is sorted. docs/extending.md shows
how to add a study.
"""
