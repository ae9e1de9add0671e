"""All that a simulation needs: games, engines, rules, the two loops, and reading a model."""
