"""Colours. Each fuel keeps one everywhere; they follow custom, within what colour-blind readers can tell apart."""

STORAGE = "Storage"
FUEL_COLOURS = {
    "coal": "#333333",
    "oil": "#8c6d4f",
    "gas": "#d55e00",
    "nuclear": "#cc79a7",
    "hydro": "#0072b2",
    "bioenergy": "#009e73",
    "other": "#a6a6a6",
    "wind": "#56b4e9",
    "solar": "#f2c12e",
}
# Paler, for the same fuel with capture.
CAPTURE_COLOURS = {"coal": "#7d8ca3", "oil": "#c9b59f", "gas": "#f0b48a", "bioenergy": "#8fd6c0"}
OTHER_FUEL_COLOURS = {
    "capture": "#7d8ca3",
    "traditional": "#a8c686",
    "hydrogen": "#6a51a3",
    "heat from power": "#e9a77c",
}
STORAGE_COLOUR = "#6a51a3"
SCENARIO_COLOURS = ["#7f1d1d", "#64748b", "#0f766e", "#4338ca", "#a16207", "#be185d"]
DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 4], [1, 4], [4, 6]]  # tell technologies of one fuel apart
# For series that are no fuel of the power sector: the "muted" scheme of Paul Tol, and three more.
CATEGORY_COLOURS = [
    *("#332288", "#88ccee", "#44aa99", "#117733", "#999933", "#ddcc77"),
    *("#cc6677", "#882255", "#aa4499", "#555555", "#ee7733", "#bbbbbb"),
]
