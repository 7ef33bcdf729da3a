"""This package reads and writes the workflow's files, and records how each one was made."""
