"""Warnings, and the phrases and numerals that messages are made of."""
