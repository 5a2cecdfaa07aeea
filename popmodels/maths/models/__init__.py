"""Population models: immutable, and callable as ``f(t, y)``."""
