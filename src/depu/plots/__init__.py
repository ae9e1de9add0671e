"""Figures: one style, and the plot of a solution."""
