"""Twelve representative days that stand for a grid's year, and the firm capacity that it needs."""
