"""Bayesian linear models. Only `graphs` imports PyMC, so a cached fit does not load it."""
