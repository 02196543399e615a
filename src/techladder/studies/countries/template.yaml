# Made from a published table of generation. Edit this file and its tables, then run `techladder check .`
# Every key, table and parameter is described in docs/study-format.md of the techladder repository.
format_version: 1
name: $name
description: What investors would build, starting from observed $start generation and continuing its trends.
engine: diffusion
start_year: $start
end_year: $end
steps_per_year: 4
discount_rate: 0.06   # real, assumed
dollar_year: 2024

power:
  dispatch: residual
  construction_interest: true

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv         # world averages: put in your own costs, then run `techladder calibrate .`
  generation: generation.csv
  history: history.csv
  demand: demand.csv                 # replace it with your own outlook
  resources: resources.csv
  supply_curves: supply_curves.csv   # assumed potentials
  fuel_prices: fuel_prices.csv
  uncertainty: uncertainty.csv       # ranges for `ensemble`, `sensitivity` and `threshold`

notes:
  - >-
    Only generation is the country's own. Costs and capacity factors are world averages, fuel prices are those of
    its part of the world, and potentials are assumed. Capacity, investment and emissions are therefore rough.
  - >-
    Policies already in force, carbon prices included, are not listed. They are part of the fitted barriers, so a
    scenario's policies come on top of them.
  - Each region meets its own demand, which includes its net exports.

policies:
  - kind: kick_start   # a share of zero would stay zero
    fuel: [wind, solar]
    value: 0.5
    unit: "%"
    from: $seed_from
    year: $seed_by
    source: "fitted: chosen on hindcasts"

scenarios:
  current-trends:
    description: Recent trends continue, with no new policy.
  carbon-price:
    description: An example to edit. A further carbon price rises from 20 to 150 USD a tonne.
    policies:
      - {kind: carbon_price, value: {$price_from: 20, $price_by: 150}, unit: USD/t CO2, source: assumed}
