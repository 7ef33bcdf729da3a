"""From tables to figures, by way of one data frame per figure that holds all that it shows."""
