"""Fuels that are known by their ultimate analysis."""
