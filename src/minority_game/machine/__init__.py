"""This package handles what depends on the computer: memory, CPUs, files, terminal, compiler."""
