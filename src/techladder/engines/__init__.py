"""The engines. Each takes a study and gives a result, and none imports another."""
