"""What a job will cost, from its sizes alone, so that one past max_work is refused at once.

A unit of work is about a nanosecond of one core. The constants were fitted roughly to timings, and
err high. They change no answer: only whether a job is refused, and whether it counts as heavy.
"""
