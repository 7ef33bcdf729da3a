"""This study measures the critical point alpha_c, and draws figure 12."""
