"""This package reads what people type: numbers, choices, seeds and lists of them."""
