"""Subsidies can make power free, where a constant elasticity has no answer. Demand sees no price below either floor."""

LEAST_PRICE = 1.0  # USD/MWh
LEAST_PRICE_RATIO = 0.1  # of the start year's price
