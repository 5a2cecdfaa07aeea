"""Layer 1: models, solvers, analysis, fitting and data. Nothing here draws."""
