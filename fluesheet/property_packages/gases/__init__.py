"""The parts of the gas package."""
