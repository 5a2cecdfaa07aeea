"""Solvers, plots and sliders for a course on population modelling.

>>> import popmodels as pm
>>> run = pm.solve(pm.Logistic(r=0.5, K=100), y0=2, t_end=20)
>>> print(f"{run.y[-1]:.2f}")
99.78
"""

import lazy_loader

# The public names stand in __init__.pyi. Each loads on first use, which keeps the import light.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
