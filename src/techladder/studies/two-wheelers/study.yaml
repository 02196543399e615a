# The world's two- and three-wheelers. Edit this file and its tables, then run `techladder check .`
# Every table, parameter and policy is described in docs/cars.md of the techladder repository.
format_version: 1
name: two-wheelers
title: The world's change to electric two-wheelers
description: >-
  Which two- and three-wheelers would be bought in 20 regions, from the observed sales up to 2025, under four sets of policies.
  It gives scenarios only: its hindcasts do not beat the simple baselines at every horizon.
engine: cars
start_year: 2024      # the last year of history.csv, and that of fleet.csv
end_year: 2070        # the drivers are given to 2100
steps_per_year: 4
discount_rate: 0.06   # real, assumed; parameters.csv adds the buyers' risk_premium
dollar_year: 2024

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv     # prices, energy use and learning, each with its unit and source
  calibration: calibration.csv   # fitted barriers
  history: history.csv           # shares of sales up to the start year
  observed: observed.csv         # those of 2025, which the run follows
  fleet: fleet.csv
  drivers: drivers.csv           # total sales, energy prices and the grid's CO2, by year
  counted_electricity: counted_electricity.csv   # for `couple`: the use that world's demand already holds
  uncertainty: uncertainty.csv

notes:
  - No series of prices is published, so all costs, distances and battery sizes are assumed, with wide ranges in ensembles.
  - Existing subsidies and gaps in charging are fitted as non-price costs. Sales and distances do not respond to prices.
  - The IEA lists about 40 countries. The rest of the world's sales are shared among regions as their car sales are.
  - Emissions are from the exhaust. Those of charging are given apart, and those of making vehicles and fuel are left out.

scenarios:
  current-policies:
    description: Nothing is added to the support that recent sales reflect.

  carbon-price:
    extends: current-policies
    description: >-
      From 2027 every region prices the carbon in fuel, on top of its duty. By 2050 the price is 200 USD a tonne in
      advanced economies, 130 in emerging ones and 80 in developing ones.
    policies:
      - {kind: carbon_price, region: advanced, value: {2027: 35, 2035: 110, 2050: 200}, source: assumed}
      - {kind: carbon_price, region: emerging, value: {2027: 10, 2035: 55, 2050: 130}, source: assumed}
      - {kind: carbon_price, region: developing, value: {2027: 5, 2035: 30, 2050: 80}, source: assumed}

  net-zero:
    extends: carbon-price
    description: >-
      Carbon prices reach 250 USD a tonne by 2050 (200 in developing economies). Sales with an engine end in 2035 in
      advanced economies and China, and in 2040 elsewhere.
    tables:
      counted_electricity: counted_electricity-net-zero.csv   # world's net-zero has a demand table of its own
    policies:
      - {kind: carbon_price, region: advanced, value: {2027: 50, 2035: 180, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: emerging, value: {2027: 15, 2035: 120, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: developing, value: {2027: 10, 2035: 75, 2050: 200}, source: assumed}
      - {kind: phase_out, technology: combustion, region: [advanced, China], from: 2027, year: 2035, source: assumed}
      - {kind: phase_out, technology: combustion, from: 2029, year: 2040, source: assumed}

  national-targets:
    extends: current-policies
    description: India and Indonesia meet the electric shares of sales that they had announced by 2024.
    policies:
      - {kind: sales_mandate, region: India, value: {2026: 0.15, 2030: 0.8}, source: "assumed: after the national goal"}
      - {kind: sales_mandate, region: Indonesia, value: {2026: 0.03, 2030: 0.3}, source: "assumed: after the national goal"}
