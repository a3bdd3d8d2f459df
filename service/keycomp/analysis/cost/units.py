"""The work that comparisons and links have in common."""

PER_STACK = 5e5
PER_POINT = 5e4
PER_RESULT = 2e4
PER_MATRIX_CELL = 150
