"""From JSON or a request workbook to a checked request model."""
