"""Measurement models, and Monte Carlo."""
