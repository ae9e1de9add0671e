"""Whether a population is an equilibrium, and how to find one."""
