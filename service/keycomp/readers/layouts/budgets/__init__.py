"""The layout of a budget, which its own arithmetic decides."""
