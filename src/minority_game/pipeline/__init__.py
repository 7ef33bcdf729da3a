"""This package holds the workflow code that all studies share.

It names no study, and it is not a public interface.
"""
