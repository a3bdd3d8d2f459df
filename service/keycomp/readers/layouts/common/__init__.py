"""The rules that hold for results and budgets alike."""
