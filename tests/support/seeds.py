"""How many seeds a random test draws."""

import os


def seed_count(usual, thorough):
    """The larger count is for `tests/run --thorough`."""
    return thorough if os.environ.get("INSDOG_TEST_THOROUGH") else usual


def seed_range(usual, thorough):
    """The seeds that INSDOG_TEST_SEEDS=FIRST:COUNT names, or else that many from 0."""
    named = os.environ.get("INSDOG_TEST_SEEDS", f"0:{seed_count(usual, thorough)}")
    first, count = map(int, named.split(":"))
    return range(first, first + count)
