"""Particles, and the fixed and fluidised beds that they make."""
