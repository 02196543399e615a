# The world as one region, after Mercure (2012). Edit this file and its tables, then run `techladder check .`
# Every key, table and parameter is described in docs/study-format.md of the techladder repository.
format_version: 1
name: mercure-2012
title: The energy technology ladder of Mercure (2012)
description: >-
  The two scenarios of the FTT:Power paper, with its 24 technologies at their costs of 2008. It shows how the
  model behaves; it is no outlook for today.
engine: diffusion
start_year: 2008
end_year: 2100
steps_per_year: 12
discount_rate: 0.1    # section 4.1
dollar_year: 2008

power:
  dispatch: fixed     # equations 5 and 6
  grid_limits: true   # equations 11 and 12
  supply_curves: central

diffusion:            # each as the paper prints it
  preference: own
  replacements: full
  price_weights: capacity

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv   # Table A1, and our assumptions for what it leaves out
  generation: generation.csv
  demand: demand.csv
  resources: resources.csv
  supply_curves: supply_curves.csv
  spillover: spillover.csv
  uncertainty: uncertainty.csv   # the Monte Carlo over supply curves that section 3.2 calls for

notes:
  - >-
    The paper does not print its cost spreads, capacity factors, starting shares and experience, spillover,
    demand, grid parameters or supply curves. Ours are assumed, or fitted to its results, so agreement with those
    results is no test of the model.

policies:
  - {kind: max_share, technology: CHP, value: 0.05, source: "assumed: the demand for its heat"}

scenarios:
  baseline:
    description: A carbon price of 22 USD a tonne throughout, and no support for any technology.
    policies:
      - {kind: carbon_price, value: 22, unit: USD/t CO2, source: "Mercure (2012), section 4.1"}
  mitigation:
    description: The same carbon price at first, rising by 1% a year.
    policies:
      - {kind: carbon_price, value: 22, unit: USD/t CO2, growth: 0.01, source: "Mercure (2012), section 4.1"}
