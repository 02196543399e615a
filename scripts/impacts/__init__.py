"""Derives the factors for jobs, air pollution and fuel imports from public data."""
