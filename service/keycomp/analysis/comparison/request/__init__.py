"""A comparison as checked, stacked arrays, and what solving them will cost."""
