# Made from a published table of generation. Edit this file and its tables, then run `techladder check .`
# Every key, table and parameter is described in docs/study-format.md of the techladder repository.
format_version: 1
name: $name$title
description: What investors would build, starting from observed $start generation and continuing its trends.
engine: diffusion
start_year: $start
end_year: $end
discount_rate: 0.06   # real, assumed
dollar_year: 2024

power:
  dispatch: hourly
  construction_interest: true$follows

diffusion:
  investment: $investment   # or shares, for the equations of Mercure (2012)

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv         # put in your own costs, then run `techladder calibrate .`
  generation: generation.csv$fleet_tables$further_tables
  history: history.csv
  demand: demand.csv                 # replace it with your own outlook
  resources: resources.csv
  supply_curves: supply_curves.csv   # assumed potentials
  fuel_prices: fuel_prices.csv
  uncertainty: uncertainty.csv       # ranges for `ensemble`, `sensitivity` and `threshold`

notes:
  - >-
    Each row's source says whether it is the country's own, or is estimated, borrowed or assumed. Fuel prices are
    those of the country's part of the world. Demand growth and potentials are assumed.
  - >-
    The carbon prices and coal exits that are listed are those of the start year. Other support and barriers, such as
    auctions and slow permits, act through recent trends. A scenario's carbon price replaces the one in force.
  - >-
    Neighbours outside the study follow their own current trends in every scenario, so a policy here can move
    generation, and its emissions, abroad.

policies:$in_force

scenarios:
  current-trends:
    description: Recent trends continue, with no new policy.
  carbon-price:
    description: An example to edit. A further carbon price starts at 20 USD a tonne, and reaches 150 after 23 years.
    policies:$example
