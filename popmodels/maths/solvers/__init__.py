"""Numerical solutions of ordinary and delay differential equations."""
