"""Where a table stands in its grid, which way it runs, and what its headings suggest."""
