"""From an answer to the tables and graphs of a report."""
