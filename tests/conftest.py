# IDAES makes its folders at its first import, and fails if two workers do so at once. This import precedes them.
import idaes  # noqa: F401
