"""Where is alpha_c? Figure 12."""
