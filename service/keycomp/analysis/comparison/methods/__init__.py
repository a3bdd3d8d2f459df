"""The reference methods."""
