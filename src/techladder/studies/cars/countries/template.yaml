# Cars, from the IEA's Global EV Outlook. Edit this file and its tables, then run `techladder check .`
# Every table, parameter and policy is described in docs/cars.md of the techladder repository.
format_version: 1
$name
title: The change to electric cars
description: Which cars people would buy, starting from the observed sales and fleet of $start.
engine: cars
start_year: $start
end_year: $end      # the drivers are given to 2100
discount_rate: 0.06   # real, assumed; parameters.csv adds the buyers' risk_premium
dollar_year: 2024

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv     # prices, energy use and learning, each with its unit and source
  history: history.csv           # shares of sales up to the start year
  observed: observed.csv         # the same for later years, where a region reports them
  fleet: fleet.csv
  drivers: drivers.csv           # total sales, energy prices and the grid's CO2, by year
  uncertainty: uncertainty.csv

notes:
  - Existing subsidies and rules are not listed as policies. They are fitted as non-price costs.
  - Running costs, the part of hybrids and the growth of sales are assumed. Check them in the tables.
  - Emissions are from the exhaust. Those of charging are given apart, and those of making cars and fuel are left out.

scenarios:
  current-policies:
    description: Nothing is added to the support that recent sales reflect.
  carbon-price:
    description: A carbon price on fuel rises to 150 USD a tonne.
    policies:
      - {kind: carbon_price, value: {$next: 30, $later: 150}, source: assumed}
  phase-out:
    description: Sales of cars that do not plug in end in $later.
    policies:
      - {kind: phase_out, technology: [combustion, hybrid], from: $next, year: $later, source: assumed}
