"""The two states as alpha tends to 0. Figure 10."""
