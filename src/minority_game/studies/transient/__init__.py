"""The solver beside the game, step by step. Figure 8."""
