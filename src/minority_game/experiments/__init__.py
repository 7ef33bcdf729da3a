"""This package plays experiments: functions of the user's own that take parameters by name.

A run is one call of such a function, and its point is the dictionary of its parameters.
"""
