"""Links between regions, observed net imports, and the markets of neighbours outside the study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Flags, Floats, Indices
from techladder.errors import Place, Problems
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days import library
from techladder.study.labels import Labels, fold
from techladder.study.policies import schedule, valued
from techladder.study.reader import Reader
from techladder.study.schema import Policy
from techladder.study.series import read_series
from techladder.study.tables.records import Layout, Record, column_key

TRADE_LAYOUTS = {
    "links": Layout(("from", "to", "value", "unit"), ("year", "hurdle")),
    "net_imports": Layout(("year", "value", "unit"), ("region",), by_year="value"),
    "neighbours": Layout(("neighbour", "variable", "year", "value", "unit"), ("countries",), by_year="value"),
}
LINK = replace(
    valued("link", "GW", "Adds capacity, both ways, between the two regions or neighbours under `region`"),
    scopes=("region",),
    adds=True,
)
NEIGHBOUR_UNITS = {"price": "USD/MWh", "demand": "TWh/yr", "solar": "1", "wind": "1", "must_run": "1"}
_BOUNDLESS = 1e3  # times the study's demand: the size of a neighbour that is given none
_HIGHEST_HURDLE = 9
_PRICES = (1, 5000)  # USD/MWh; beyond them is a slip of the unit
_LARGEST_LINK = 50  # times the mean demand of its larger end; more is a slip of the unit


@dataclass(frozen=True)
class Trade:
    """Nodes are the regions and then the neighbours. Paths run on beyond the last year, as investors look there."""

    names: list[str]  # of the nodes
    ends: Indices  # (link, 2): its nodes; a neighbour is the second
    capacity: Floats  # (year, link, 2): GW forward and back
    hurdles: Floats  # (link,)
    net_imports: Floats  # (year, region), TWh/yr; 0 where the table has none
    observed: Flags  # (region,): whether it has some
    neighbours: dict[str, Floats]  # each of `NEIGHBOUR_UNITS` as (year, neighbour)
    neighbour_grids: list[str]  # blank for one without a demand, whose price is the same in all hours
    frozen: bool = False  # no power flows on the links, and net imports are the table's

    @property
    def regions(self) -> int:
        return len(self.observed)

    @property
    def link_names(self) -> list[str]:
        names = [f"{self.names[start]} to {self.names[end]}" for start, end in self.ends]
        return [f"{name} (added)" if name in names[:n] else name for n, name in enumerate(names)]

    def by_node(self, at_start: Floats, at_end: Floats) -> Floats:
        """Sums arrays that end in the link to one that ends in the node."""
        ends = np.eye(len(self.names))[self.ends]
        return np.asarray(at_start @ ends[:, 0] + at_end @ ends[:, 1])

    def starts_as(self, other: "Trade") -> bool:
        """Whether the start year's links, net imports and neighbours are the same."""
        return self._at_start() == other._at_start()

    def _at_start(self) -> list[object]:
        links = zip(self.link_names, self.capacity[0].tolist(), self.hurdles.tolist(), strict=True)
        paths = (self.net_imports, *self.neighbours.values())
        return [[link for link in links if any(link[1])], *(path[0].tolist() for path in paths)]

    def with_prices_abroad(self, prices: Floats) -> "Trade":
        """`prices` are ([member,] year, neighbour). The years beyond them change as their last does."""
        given, years = self.neighbours["price"], prices.shape[-2]
        factors = np.take(prices / given[:years], np.arange(len(given)), axis=-2, mode="clip")
        return replace(self, neighbours=self.neighbours | {"price": given * factors})

    def built(self) -> Floats:
        """GW as (year, link) by which each link's larger direction passes what it has been."""
        most = np.maximum.accumulate(self.capacity.max(axis=-1), axis=0)
        return np.diff(most, axis=0, prepend=most[:1])


def read_net_imports(reader: Reader, regions: Labels, years: range) -> Floats:
    """TWh/yr as (year, region), held after the last value; NaN for a region without rows."""
    found = np.full((len(years), len(regions)), np.nan)
    paths = read_series(reader.rows("net_imports"), {"region": regions}, "TWh/yr", reader.money, signed=True)
    for (region,), series in paths.items():
        if series.points and not min(series.points) <= years[0] <= max(series.points):
            reader.problems.add(series.place, f"there is no value for the start year, {years[0]}. Add one, even if 0.")
        elif series.points:
            found[:, region] = _path(series.points, years)
    return found


def _path(points: dict[int, float], years: range) -> Floats:
    dates = sorted(points)
    return np.interp(years, dates, [points[year] for year in dates])


def read_trade(
    reader: Reader, regions: Labels, years: range, demand: Floats, policies: Sequence[tuple[Policy, Place]]
) -> Trade:
    """`demand` is that of the start year."""
    names, paths, grids = _neighbours(reader, regions, years, float(np.nansum(demand)))
    nodes = Labels("region or neighbour", [*regions, *names])
    sizes = np.r_[demand, paths["demand"][0]] / TWH_PER_GW_YEAR
    links, hurdles = _listed_links(reader, nodes, len(regions), years, sizes)
    by_name = _by_name(links, nodes, len(regions))
    hurdles |= {pair[::-1]: each for pair, each in hurdles.items()}
    lines = {(*pair, hurdles.get(pair, 0.0)): capacity for pair, capacity in by_name.items()}
    for pair, added in _added_links(reader, nodes, len(regions), years, sizes, policies):
        # It is built to be used, so it has no hurdle, even beside a link that has one.
        [(ends, both_ways)] = _by_name({pair: added[:, None] * np.ones(2)}, nodes, len(regions)).items()
        lines[*ends, 0.0] = lines.get((*ends, 0.0), 0.0) + both_ways
    # Links are cleared in turn, so their order must not depend on that of any table.
    keys = sorted(lines, key=lambda key: (nodes[key[0]], nodes[key[1]], -key[2]))
    net_imports = reader.once("net_imports", read_net_imports, reader, regions, years)
    return Trade(
        names=list(nodes),
        ends=np.array([key[:2] for key in keys], int).reshape(-1, 2),
        capacity=np.array([lines[key] for key in keys]).reshape(-1, len(years), 2).swapaxes(0, 1),
        hurdles=np.array([key[2] for key in keys]),
        net_imports=np.nan_to_num(net_imports),
        observed=~np.isnan(net_imports[0]),
        neighbours=paths,
        neighbour_grids=grids,
    )


def _by_name(links: dict[tuple[int, int], Floats], nodes: Labels, regions: int) -> dict[tuple[int, int], Floats]:
    """Each link runs from the end whose name comes first, or to its neighbour."""
    turned = {(start, end) for start, end in links if end < regions and nodes[end] < nodes[start]}
    kept = {pair: capacity for pair, capacity in links.items() if pair not in turned}
    return kept | {(end, start): links[start, end][:, ::-1] for start, end in turned}


def _listed_links(
    reader: Reader, nodes: Labels, regions: int, years: range, sizes: Floats
) -> tuple[dict[tuple[int, int], Floats], dict[tuple[int, int], float]]:
    """A row gives one direction's whole capacity from its year on. Before its first row, a direction is as the other.

    Gives each pair's capacities, and its hurdle.
    """
    hurdles: dict[tuple[int, int], float] = {}
    steps: dict[tuple[int, int], dict[int, float]] = {}
    for record in reader.rows("links"):
        start, end = record.label("from", nodes), record.label("to", nodes)
        value = record.quantity("value", "GW", reader.money)
        year = record.year() if record.has_number("year") else 0
        hurdle = record.number("hurdle") if record.has_number("hurdle") else 0.0
        if start is None or end is None or value is None or year is None or hurdle is None:
            continue
        pair = min(start, end), max(start, end)
        if fault := _link_fault(nodes, regions, start, end):
            record.fail(fault)
        elif record.has_number("hurdle") and hurdles.setdefault(pair, hurdle) != hurdle:
            record.fail(f"hurdle is {hurdles[pair]:g} in an earlier row of this link, which has one for all years.")
        elif not 0 <= hurdle <= _HIGHEST_HURDLE:
            record.fail(f"hurdle is {hurdle:g}, but must be between 0 and {_HIGHEST_HURDLE}. For 50%, write 0.5.")
        elif value < 0:
            record.fail(f"value is {record.text('value')}, but cannot be negative. Swap from and to.")
        elif value > _LARGEST_LINK * sizes[[start, end]].max():
            record.fail(_out_of_scale(value, sizes[[start, end]].max()))
        elif year in steps.setdefault((start, end), {}):
            record.fail("this direction is already given for that year. Give the sum of its lines in one row.")
        else:
            steps[start, end][year] = value

    def path(way: tuple[int, int]) -> Floats:
        dates, values = zip(*sorted(steps.get(way, {0: np.nan}).items()), strict=True)
        return np.r_[np.nan, values][np.searchsorted(dates, years, side="right")]

    capacities = {}
    for pair in {(min(way), max(way)) for way in steps}:
        both = np.stack([path(pair), path(pair[::-1])], axis=1)
        capacities[pair] = np.nan_to_num(np.where(np.isnan(both), both[:, ::-1], both))
    return capacities, hurdles


def _out_of_scale(capacity: float, mean_demand: float) -> str:
    return f"{capacity:g} GW is out of scale with a mean demand of {mean_demand:.3g} GW. Check the unit."


def _link_fault(nodes: Labels, regions: int, start: int, end: int) -> str:
    if start == end:
        return f"{nodes[start]} is linked to itself. Name another end."
    if min(start, end) >= regions:
        return f"{nodes[start]} and {nodes[end]} are both outside the study. One end must be a region."
    return ""


def _added_links(
    reader: Reader, nodes: Labels, regions: int, years: range, sizes: Floats, policies: Sequence[tuple[Policy, Place]]
) -> list[tuple[tuple[int, int], Floats]]:
    added, problems = [], reader.problems
    for policy, place in policies:
        if column_key(policy.kind) != LINK.name:
            continue
        if schedule(policy, LINK, reader.case.years, reader.money, place, problems) is None:
            continue
        ends = [nodes.find(name, place, problems) for name in policy.region or ()]
        known = sorted(end for end in ends if end is not None)
        laid = schedule(policy, LINK, years, reader.money, place, Problems())
        if len(ends) != 2:
            problems.add(place, 'a link needs its two ends, as in "region: [Spain, France]".')
        elif len(known) == 2 and (fault := _link_fault(nodes, regions, *known)):
            problems.add(place, fault)
        elif len(known) == 2 and laid is not None and laid.value.max() > _LARGEST_LINK * sizes[known].max():
            problems.add(place, _out_of_scale(laid.value.max(), sizes[known].max()))
        elif len(known) == 2 and laid is not None:
            # The start year is observed.
            added.append(((known[0], known[1]), laid.value * laid.in_force * (np.array(years) > years[0])))
    return added


def _neighbours(
    reader: Reader, regions: Labels, years: range, demand: float
) -> tuple[list[str], dict[str, Floats], list[str]]:
    """Their names, paths and grids. A path is held before its first value and after its last."""
    records = [record for record in reader.rows("neighbours") if record.filled("neighbour")]
    first: dict[str, Record] = {}
    for record in records:
        first.setdefault(fold(record.text("neighbour")), record)
    for key, record in list(first.items()):
        if regions.get(record.text("neighbour")) is not None:
            record.fail(f"{record.text('neighbour')} is a region of the study, so it has its own market. Remove it.")
            del first[key]
    names = Labels("neighbour", (record.text("neighbour") for record in first.values()))
    paths = {variable: np.zeros((len(years), len(names))) for variable in NEIGHBOUR_UNITS}
    paths["demand"] += _BOUNDLESS * demand
    by_variable: dict[str, list[Record]] = {variable: [] for variable in ("", *NEIGHBOUR_UNITS)}
    for record in records:
        if fold(record.text("neighbour")) in first:
            by_variable[record.choice("variable", tuple(NEIGHBOUR_UNITS))].append(record)
    for variable, unit in NEIGHBOUR_UNITS.items():
        found = read_series(by_variable[variable], {"neighbour": names}, unit, reader.money)
        for (neighbour,), series in found.items():
            values = list(series.points.values())
            if unit == "1" and max(values, default=0) > 20:
                reader.problems.add(series.place, f"{variable} is a share of demand, such as 0.2. Check the unit.")
            elif unit != "1" and min(values, default=1) <= 0:
                reader.problems.add(series.place, f"a neighbour's {variable} must be above 0.")
            elif variable == "price" and not all(_PRICES[0] <= value <= _PRICES[1] for value in values):
                reader.problems.add(series.place, f"a price is {_PRICES[0]} to {_PRICES[1]:,} USD/MWh. Check the unit.")
            elif values:
                if len(values) > 1 and max(series.points) < reader.case.years[-1]:
                    reader.problems.notice(
                        f"{series.place}: this ends in {max(series.points)}, and is held from then on."
                    )
                paths[variable][:, neighbour] = _path(series.points, years)
        if variable == "price":
            for record in (each for n, each in enumerate(first.values()) if (n,) not in found):
                record.fail(f"{record.text('neighbour')} has no price. Add a row for it.")
    sized = {fold(record.text("neighbour")) for record in by_variable["demand"]}
    codes = {key: (record.text("countries") or key).split() for key, record in first.items()}
    grids = [library.grid_for(codes[key])[0] if key in sized else "" for key in first]
    for record, grid in zip(first.values(), grids, strict=True):
        if grid == library.DEFAULT:
            said = f"{record.text('neighbour')} has the hours of a typical grid, which are assumed"
            reader.problems.notice(f'{record.place}: {said}. Name its "countries".')
    return names.names, paths, grids
