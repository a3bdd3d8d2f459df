"""What the parts of any job cost. A unit of work is about a nanosecond.

The constants here and in each job were fitted roughly, erring high.
"""

A_STACK = 5e5
A_POINT = 5e4
A_RESULT = 2e4
A_CELL = 150
