"""The files that the workflow stores, and whether they are still true."""
