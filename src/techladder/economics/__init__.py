"""Pure functions of energy economics, shared by every engine."""
