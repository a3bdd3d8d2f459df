"""A grid with its layout, and the numbers that its rows then state. Nothing is decided here."""
