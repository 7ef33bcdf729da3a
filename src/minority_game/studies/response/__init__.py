"""The integrated response, on both sides of alpha_c."""
