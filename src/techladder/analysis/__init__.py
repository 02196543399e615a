"""What is done with engines: calibration, hindcasts, ensembles."""
