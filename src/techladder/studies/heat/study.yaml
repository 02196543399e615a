# Europe's home heating. Edit this file and its tables, then run `techladder check .`
# Every table, parameter and policy is described in docs/heat.md of the techladder repository.
format_version: 1
name: heat
title: The change to heat pumps in Europe's homes
description: >-
  Which heaters households would buy in the European countries that report their heat pumps, from the energy use of 2023,
  under four sets of policies. It gives scenarios only: its hindcasts do not beat the simple baselines.
engine: heat
start_year: 2023      # the last year of history.csv, and that of fleet.csv
end_year: 2070        # the drivers are given to 2100
steps_per_year: 4
discount_rate: 0.06   # real, assumed; parameters.csv adds the households' risk_premium
dollar_year: 2024

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv     # prices, efficiencies and taxes, each with its unit and source
  calibration: calibration.csv   # fitted barriers
  history: history.csv           # shares of sales up to the start year
  fleet: fleet.csv               # the stock of heaters
  drivers: drivers.csv           # the heaters needed, energy prices and the CO2 of networks, by year
  counted_electricity: counted_electricity.csv   # for `couple`: the use that world's demand already holds
  uncertainty: uncertainty.csv

notes:
  - No sales are published. They are inferred from the growth of heat pumps and from the mix of other heaters.
  - Prices of heaters and fuels, and most taxes, are assumed, with wide ranges in ensembles. Put in your country's own.
  - Existing subsidies and rules are fitted as non-price costs. Their cost to the state is not counted.
  - Demand starts from the mild year 2023, falls by an assumed 0.8% a year, and does not respond to prices. Hot water is left out.
  - Emissions are from boilers in homes. Those of electricity and district heat are given apart, and wood counts as free of CO2.

# `technology` takes a heater, its kind, `fossil` or `electric`.
scenarios:
  current-policies:
    description: Nothing is added to the support and rules that recent years reflect.

  carbon-price:
    extends: current-policies
    description: From 2027 the carbon in heating fuel is priced, on top of its duty. By 2050 the price is 200 USD a tonne.
    policies:
      - {kind: carbon_price, value: {2027: 35, 2035: 110, 2050: 200}, source: assumed}

  net-zero:
    extends: carbon-price
    description: >-
      The carbon price reaches 250 USD a tonne by 2050, and new fossil boilers are banned from 2030. Heat pumps get a
      subsidy that ends by 2040.
    tables:
      counted_electricity: counted_electricity-net-zero.csv   # world's net-zero has a demand table of its own
    policies:
      - {kind: carbon_price, value: {2027: 50, 2035: 180, 2050: 250}, source: assumed}
      - {kind: purchase_subsidy, technology: heat-pump, value: {2027: 400, 2035: 400, 2040: 0}, source: assumed}
      - {kind: phase_out, name: Ban on new fossil boilers, technology: fossil, from: 2027, year: 2030, source: assumed}

  national-targets:
    extends: current-policies
    description: The European Union ends sales of fossil boilers by 2040.
    policies:
      - kind: phase_out
        technology: fossil
        region: eu
        from: 2027
        year: 2040
        source: "assumed: after the aim of the buildings directive of 2024"
