"""What a model does, found without solving it: equilibria, nullclines, bifurcations, yields."""
