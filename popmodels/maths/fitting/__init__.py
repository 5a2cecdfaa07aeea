"""Least-squares fits of models to data, with an honest account of their uncertainty."""
