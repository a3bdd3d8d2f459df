"""What holds for the rows of results and budgets alike."""
