"""The rules that take results out of a reference value."""
