"""Derives the tables of the `world` study from public data. Run `python -m scripts.world DATA`."""
