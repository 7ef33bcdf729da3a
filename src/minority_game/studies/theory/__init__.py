"""The closed forms as tables, for the other studies' figures."""
