"""Derives the study `heat` from the public data files."""
