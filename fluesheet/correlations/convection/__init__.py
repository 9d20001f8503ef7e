"""Film coefficients and friction of one phase, by the shape of its passage."""
