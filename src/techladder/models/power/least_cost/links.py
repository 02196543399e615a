"""Trade in a plan. Each link carries one flow through all hours of a period, within its capacity either way."""

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.program import Program


def add_flows(program: Program, frame: Frame) -> Indices:
    """TWh/yr forward, as (period, link). Neighbours outside the study buy and sell at their mean price."""
    trade, since = frame.system.trade, frame.periods.since_start
    forward, back = np.moveaxis(trade.capacity[since], -1, 0) * TWH_PER_GW_YEAR
    stands = frame.planned[:, 0] & (forward + back > 0) & (frame.start is not None)
    flows = program.variables(forward.shape, lower=-back, upper=forward, where=stands)
    prices = np.pad(trade.neighbours["price"][since], ((0, 0), (trade.regions, 0)))
    program.charge(flows, -frame.weights[:, 0] * prices[:, trade.ends[:, 1]])
    return flows


def add_imports(program: Program, frame: Frame, rows: Indices, flows: Indices, factor: Floats | float = 1.0) -> None:
    """Puts each region's net imports on links, times `factor`, into its `rows` of (period, region)."""
    trade = frame.system.trade
    for ends, sign in zip(trade.ends.T, (-1.0, 1.0), strict=True):
        inside = ends < trade.regions
        program.add(
            rows[:, ends[inside]], flows[:, inside], sign * np.broadcast_to(factor, rows.shape)[:, ends[inside]]
        )


def trade_results(frame: Frame, flows: Floats, prices: Floats) -> tuple[dict[str, Floats], Floats]:
    """Variables of the result, and the import bill in million USD/yr, from the regions' shadow `prices`."""
    trade, since = frame.system.trade, frame.periods.since_start
    flows = np.vstack([frame.start_flows, flows[1:]])
    found = {"net_imports": frame.unlinked + trade.by_node(-flows, flows)[:, : trade.regions]}
    paid = flows * np.hstack([prices, trade.neighbours["price"][since]])[:, trade.ends].mean(axis=-1)
    bill = frame.unlinked * prices[0] + trade.by_node(-paid, paid)[:, : trade.regions]
    if flows.size and frame.start is not None:
        found |= {
            "link_flow": flows,
            "link_gross_flow": np.abs(flows),
            "link_capacity": trade.capacity[since].max(axis=-1),
        }
    return found, bill
