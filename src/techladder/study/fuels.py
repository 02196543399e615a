"""The fuels by which generation is counted, in observations and in studies alike."""

FUELS = ("coal", "gas", "oil", "nuclear", "hydro", "wind", "solar", "bioenergy", "other")
FOSSIL_FUELS = ("coal", "gas", "oil")
