"""The reference methods and the exclusion rules."""
