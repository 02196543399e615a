"""Derives the links between countries, their net imports, and what each offers its neighbours."""
