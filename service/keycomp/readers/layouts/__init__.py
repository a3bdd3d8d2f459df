"""The role of each row and column."""
