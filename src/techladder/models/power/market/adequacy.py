"""Firm capacity and the need for it, in GW. NumPy runs these over all regions, and a kernel over eight at a time."""

import numpy as np

from techladder.economics.elementwise import Value, positive
from techladder.models.power.days.layout import PLANES
from techladder.models.power.market.nodes import Node


def firm_capacity(node: Node) -> Value:
    return node.flexible + node.turbines + node.firm_imports


def firm_need(node: Node) -> Value:
    """What serves the hardest hour on top of must-run plant, with batteries held for it: equation M11."""
    return positive(_highest_plane(node) - node.must_run)


def capacity_credits(node: Node, smoothing: Value) -> tuple[Value, Value, Value]:
    """The fall in firm need for a mean GW of solar and of wind, and for a GW of batteries: equation M12."""
    highest = _highest_plane(node)
    total = solar = wind = battery = 0.0 * highest
    for plane in range(PLANES):
        weight = np.exp((_plane(node, plane) - highest) / (smoothing * node.demand))
        total = total + weight
        solar = solar + weight * node.need_solar[plane]
        wind = wind + weight * node.need_wind[plane]
        battery = battery + weight * node.need_battery[plane]
    return solar / total, wind / total, battery / total


def _plane(node: Node, plane: int) -> Value:
    variable = node.need_solar[plane] * node.solar + node.need_wind[plane] * node.wind
    return node.need_base[plane] * node.demand - variable - node.need_battery[plane] * node.battery


def _highest_plane(node: Node) -> Value:
    highest = _plane(node, 0)
    for plane in range(1, PLANES):
        highest = np.maximum(highest, _plane(node, plane))
    return highest
