"""Counts of costly work since start-up, for the tests and benchmarks that check what is not redone."""

from collections import Counter

work: Counter[str] = Counter()
