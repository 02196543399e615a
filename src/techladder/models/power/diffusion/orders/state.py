"""What the engine knows of a year. Capacity is in GW, energy in mean GW, and costs in USD/kW or USD/MWh.

Fields that are named as a parameter or a policy hold its value.
"""

from typing import Any, NamedTuple

from techladder.economics.elementwise import Value
from techladder.models.power.records import Record, Same


class Plant(Record):
    """One technology in one region."""

    group: Same
    resource: Same  # its number; plant that uses none has a neutral last one
    burns: Same  # whether it buys that resource as fuel
    last_arrival: Same  # the most whole years that an order takes to arrive
    capital_cost: Value
    fixed_om: Value
    variable_om: Value
    fuel_cost: Value
    efficiency: Value
    emission_factor: Value
    capacity_factor: Value
    normal_year: Value
    lifetime: Value
    lead_time: Value
    discount_rate: Value
    non_price_cost: Value
    price_response: Value
    entry_rate: Value
    build_adjustment: Value
    industry_growth: Value
    industry_seed: Value
    support: Value
    support_fading: Value
    dispatch_trend: Value
    extension_cost: Value
    extension_spread: Value
    restart_rate: Value
    next_year_output: Value
    next_year_offer: Value
    followed: Value  # whether the year after the start is observed too
    extension_charge: Value  # the yearly payment for each USD of `extension_cost`
    capital_charge: Value  # the yearly payment for each USD of capital
    intake: Value  # resource used for each unit of output
    availability: Value
    falling_adjustment: Value  # `build_adjustment` where the build rate falls
    observed: Value  # generation in the start year

    # This year's inputs.
    carbon_price: Value
    capital_subsidy: Value
    feed_in: Value
    premium: Value  # the part of flexible plant's `feed_in` that meets a target
    fuel_price_cap: Value
    end_support: Value
    auction: Value
    planned: Value  # whether a plan holds this year
    planned_on_arrival: Value  # and in the year that orders would arrive
    fuel_tax: Value
    banned: Value
    phasing_out: Value
    phase_out_left: Value  # years to its date
    capacity_cap: Value
    capacity_target: Value
    capacity_target_left: Value
    kick_start: Value
    kick_start_left: Value
    max_share: Value
    min_share: Value
    announced_carbon_price: Value  # the mean over the years that investors see
    announced_life: Value  # the part of a new plant's earnings that an announced phase-out leaves it
    subsidy_on_arrival: Value  # as is known now
    feed_in_on_arrival: Value
    credit_on_arrival: Value  # spread over the plant's life
    contract_on_arrival: Value
    contract_share: Value  # the part of the plant's discounted life that a contract covers
    project: Value  # listed, or under way at the start, and due this year
    projects_ahead: Value  # those due in the years that investors look on
    projects_later: Value  # all that are still due
    projects_by_target: Value  # those due by the date of the capacity target
    projects_by_kick_start: Value
    committed: Value  # those due with this year's orders
    old_wear: Value  # the part of the start year's fleet that age takes this year
    due_to_close: Value  # GW whose closing date is this year
    old_wear_ahead: Value  # and in the years that investors look on
    old_expiry: Value  # the part of that fleet whose life cannot be extended beyond this year
    old_expiry_ahead: Value
    new_wear: Value  # the part of new plant that retires at an age of as many years as have passed

    # Carried from year to year.
    capacity: Value  # at the end of the year
    old_capacity: Value  # what is left in it of the start year's fleet
    idle_capacity: Value
    overdue: Value  # what is past its life or date, but still needed
    spared: Value  # the part of later plant that this year's early closures leave
    old_factor: Value  # capacity factors before curtailment, of the start year's fleet and of later plant
    new_factor: Value
    markup: Value
    learnt: Value  # capital cost over the start year's
    subsidised: Value  # the part of the standing fleet's capital that subsidies paid
    expected_margin: Value  # USD/kW/yr above running cost
    covered: Value  # the upkeep that baseload did not earn in the start year, and is taken to be paid
    first_value_over_cost: Value
    build_rate: Value  # GW/yr
    own_rate: Value  # the same without what a target or auction adds, which leaves no momentum

    # Worked out each year.
    arrived: Value
    built: Value  # with refurbished reservoirs, restarts and `emergency`
    restarted: Value
    extended: Value  # worn plant that is refitted
    emergency: Value
    retired_by_age: Value  # of later plant
    closed_early: Value
    closing: Value  # the part of `working` that is plant in its last half year
    working: Value  # capacity over the year
    invested: Value  # million USD
    overnight_cost: Value
    fixed_cost: Value  # USD/kW/yr
    fuel: Value  # before tax
    spot_cost: Value  # fuel with tax, and variable O&M
    contract_cost: Value  # the same at the prices of contracts
    generation: Value
    unused: Value  # output that is curtailed or lost in storage
    on_order: Value  # its own orders that have yet to arrive
    wears: Value  # what age takes in the years that investors look on
    site_factor: Value  # what a new plant can make of its capacity
    expected_use: Value  # and what it is expected to deliver
    risk: Value  # USD/MWh that investors add for its carbon bill
    may_build: Value
    rent: Value  # USD an hour for each MW, above its running cost
    margin: Value  # USD/kW/yr in the market ahead
    expected_cost: Value  # of running, with carbon
    market_price: Value  # what it expects there for a delivered MWh, without firm capacity
    value_over_cost: Value  # before `support`
    usual_rate: Value
    tendered: Value  # the least build rate with which the hardest hour can be served
    orders: Value
    held_by_resource: Value  # whether its resource cut them


class Region(Record):
    reserve_margin: Value
    reservoir_reserve: Value
    highest_use: Value
    fastest_closure: Value
    capacity_price_width: Value
    credit_smoothing: Value
    expectation_time: Value
    windfall_limit: Value
    carbon_risk: Value
    credibility: Value
    resource_share: Value
    reserve_years: Value
    demand_elasticity: Value
    offer_spread: Value
    contract_share: Value  # the parts of a gap that close in a year: of fuel prices in contracts,
    supply_share: Value  # of a renewable fuel's price,
    demand_share: Value  # and of demand

    # This year's inputs.
    given_demand: Value
    given_demand_ahead: Value
    unlinked: Value  # net imports that no link carries
    unlinked_ahead: Value
    link_payment: Value  # million USD/yr for new links

    # Carried from year to year.
    demand_response: Value  # demand over the table's
    base_price: Value  # `price` in the start year
    clean_losses: Value  # what plant that is not flexible did not deliver

    # Worked out each year.
    demand: Value
    net_imports: Value
    shortfall: Value
    storage_losses: Value
    variable_curtailed: Value
    firm_capacity: Value
    firm_need: Value
    capacity_price: Value  # as expected, in USD/kW/yr
    wholesale_price: Value
    price: Value  # the mean cost of electricity


class Resource(Record):
    effect: Same
    is_stock: Same
    is_pooled: Same
    first_segment: Same  # of its supply curve
    segments: Same
    first_value: Value
    potential: Value
    given_price: Value  # this year
    use: Value
    last_use: Value
    peak_use: Value
    taken: Value  # the place on the curve: all that is burnt of a stock, in GW years, or the use of a flow
    base_value: Value  # of the curve in the start year
    allowed: Value  # the most that may be used in a year
    rise: Value  # in a fuel's price, along its curve
    paid: Value
    contracted: Value
    next_capital: Value  # over the start year's: capital cost on the next site and on all in use, and their yields
    mean_capital: Value
    next_yield: Value
    mean_yield: Value
    promised: Value  # the use by plant that is on its way
    asked: Value  # and by this year's orders


class Segment(Record):
    start: Value
    width: Value
    rise: Value


class Technology(Record):
    """One technology in the whole world."""

    experience: Value
    first_experience: Value
    learning_exponent: Value
    floor_share: Value  # the part of capital cost that never learns
    outside_additions: Value  # this year


class Spillover(Record):
    """The rows are each learner's teachers, in turn."""

    share: Value


class World(NamedTuple):
    """All that changes in one member. Up to `wear`, the first index is the place.

    In the kernel a place is a vector of eight regions or members. NumPy has one place, whose fields are arrays over all
    regions. The neighbours outside the study follow as further places of `now` and `ahead`.
    """

    regions: Any
    plants: Any
    resources: Any
    segments: Any
    now: Any  # the node of this year's market
    ahead: Any  # and of the market that investors expect
    bids: Any
    bids_ahead: Any
    pipeline: Any  # GW that arrive, by technology and year
    cohorts: Any  # GW as built, less early closures, by technology and year
    wear: Any  # `new_wear` by technology and age
    technologies: Any
    spillover: Any
    links: Any
    links_ahead: Any
    region_count: int
    wiring: Any = None  # of the kernel's market
