"""Keeps compiled plants, and what else is slow to make, in the user's cache folder."""

from fluesheet.store.entries import clear, is_on, lend, read, usage, write

__all__ = ["clear", "is_on", "lend", "read", "usage", "write"]
