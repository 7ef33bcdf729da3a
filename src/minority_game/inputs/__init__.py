"""Reads what people type: numbers, choices, seeds and lists of them."""
