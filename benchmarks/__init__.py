"""Speed and memory, measured beside the closest peer in one run. Run `make benchmark`."""
