"""A solution as the parts of an answer."""
