"""What several kinds of report are built from."""
