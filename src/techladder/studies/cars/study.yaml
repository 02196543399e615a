# The world's cars. Edit this file and its tables, then run `techladder check .`
# Every table, parameter and policy is described in docs/cars.md of the techladder repository.
format_version: 1
name: cars
title: The world's change to electric cars
description: >-
  Which cars people would buy in 20 regions, starting from the observed fleets of 2024 and sales up to 2025, under four
  sets of policies. These are scenarios, not predictions.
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
  counted_electricity: counted_electricity.csv   # for `couple`: the cars' use that world's demand already holds
  uncertainty: uncertainty.csv

notes:
  - >-
    Existing subsidies, tax breaks and gaps in charging are not listed as policies. They are fitted as non-price
    costs, so that recent trends continue. Obstacles fade, and so does the appeal of plug-in hybrids. Other support
    stays, and its cost to the state is not counted.
  - Running costs, the part of hybrids and the growth of sales are assumed. Sales and distances do not respond to prices.
  - >-
    Emissions are from the exhaust. Those of charging are given apart, on an assumed path of the grid that is the
    same in all scenarios; `techladder couple` takes it from the power sector. Making cars and fuel is left out.

# In force in every scenario. `technology` takes a car, a powertrain, or `electric` for all that plug in.
# Values run in straight lines between their years, and hold after the last.
policies:
  - kind: co2_limit
    name: EU CO2 standards
    region: eu
    value: {2025: 93.6, 2029: 93.6, 2030: 49.5, 2034: 49.5, 2035: 0}
    source: >-
      Regulation (EU) 2023/851, from summaries. Each region is held to it alone and in every year, where the law pools
      the Union, and averages 2025 to 2027.
  - kind: sales_mandate
    name: UK mandate
    region: United Kingdom
    technology: battery
    value: {2025: 28, 2026: 33, 2027: 38, 2028: 52, 2029: 66, 2030: 80, 2035: 100}
    unit: "%"
    source: The zero-emission vehicle mandate of 2024, from summaries, without its flexibilities
  - kind: phase_out
    name: UK end of petrol and diesel cars
    region: United Kingdom
    technology: combustion
    year: 2030
    source: The government's confirmation of April 2025, from news reports

scenarios:
  current-policies:
    description: >-
      The European Union's CO2 standards and the United Kingdom's mandate are kept, and end sales of cars with an
      engine there in 2035. Nothing else is added.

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
      Carbon prices reach 250 USD a tonne by 2050 (200 in developing economies). Sales of all cars with an engine end
      in 2035 in advanced economies and China, and in 2040 elsewhere. Battery cars get a subsidy that ends by 2035.
    tables:
      counted_electricity: counted_electricity-net-zero.csv   # world's net-zero has a demand table of its own
    policies:
      - {kind: carbon_price, region: advanced, value: {2027: 50, 2035: 180, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: emerging, value: {2027: 15, 2035: 120, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: developing, value: {2027: 10, 2035: 75, 2050: 200}, source: assumed}
      - {kind: purchase_subsidy, technology: battery, value: {2027: 2500, 2030: 2500, 2035: 0}, source: assumed}
      - kind: phase_out
        technology: [combustion, hybrid, plug-in]
        region: [advanced, China]
        from: 2027
        year: 2035
        source: assumed
      - {kind: phase_out, technology: [combustion, hybrid, plug-in], from: 2029, year: 2040, source: assumed}

  national-targets:
    extends: current-policies
    description: >-
      Governments meet the shares of electric cars in sales that they had announced by 2024, and keep them afterwards.
    policies:
      - {kind: sales_mandate, region: United States, value: {2026: 0.15, 2030: 0.5}, source: "assumed: after the goal of 2021"}
      - {kind: sales_mandate, region: Canada, value: {2026: 0.2, 2030: 0.6, 2035: 1}, source: "assumed: after the standard of 2023"}
      - {kind: sales_mandate, region: China, value: {2027: 0.45}, source: "assumed: after the national goal"}
      - {kind: sales_mandate, region: India, value: {2025: 0.03, 2030: 0.3}, source: "assumed: after the national goal"}
      - {kind: sales_mandate, region: Japan, value: {2025: 0.04, 2030: 0.2}, source: "assumed: after the national goal"}
      - {kind: phase_out, region: Japan, technology: combustion, year: 2035, source: "assumed: after the national goal"}
      - {kind: sales_mandate, region: South Korea, value: {2025: 0.11, 2030: 0.33}, source: "assumed: after the national goal"}
