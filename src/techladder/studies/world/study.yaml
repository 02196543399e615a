# The world's power sector. Edit this file and its tables, then run `techladder check .`
# Every key, table and parameter is described in docs/study-format.md of the techladder repository.
format_version: 1
name: world
title: The world's power transition
description: >-
  What investors would build in 20 regions, starting from observed 2024 generation, under three sets of
  policies. These are scenarios, not predictions.
engine: diffusion
start_year: 2024      # the year of generation.csv and capacity.csv
end_year: 2070        # demand and fuel prices are given to 2100
steps_per_year: 4
discount_rate: 0.06   # real, assumed; parameters.csv adds each region's risk_premium
dollar_year: 2024

power:
  dispatch: residual           # coal and gas fill what the rest leave; wind and solar pay for storage
  construction_interest: true
  supply_curves: central       # low, central or high; or by resource, as in {gas: low}

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv     # costs, lifetimes and learning, each with its unit and source
  calibration: calibration.csv   # fitted values, which replace those in parameters.csv
  generation: generation.csv
  capacity: capacity.csv
  history: history.csv
  demand: demand.csv
  resources: resources.csv
  supply_curves: supply_curves.csv
  fuel_prices: fuel_prices.csv
  spillover: spillover.csv
  substitution: substitution.csv
  uncertainty: uncertainty.csv   # ranges for `ensemble`, `sensitivity` and `threshold`
  correlations: correlations.csv

notes:
  - >-
    Support and barriers that are not listed as policies, such as auctions, tax credits and slow permits, are
    fitted as non-price costs, so that each region's recent trends continue. They fade towards the mean of all regions.
  - >-
    Each region meets its own demand; there is no trade in electricity. Storage and curtailment follow from
    yearly shares of wind and solar, not from hourly dispatch. Network costs are left out.
  - >-
    Fuel prices start at their 2024 means and rise only as the world's stocks are burnt. Demand growth is
    assumed, and does not respond to prices.
  - Emissions are CO2 from burning fuel in power plants. Biomass counts as zero, and as negative with capture.

# In force in every scenario. Where two policies of one kind overlap, the later one replaces the earlier.
# `region` takes regions or the groups in regions.csv. Values run in straight lines between their years.
policies:
  - kind: carbon_price
    region: [eu, United Kingdom]
    value: {2024: 70, 2026: 78, 2035: 110, 2050: 150}
    unit: USD/t CO2
    source: "assumed: emissions trading, from about the 2024 price"
  - kind: carbon_price
    region: [China, South Korea, Japan, South Africa]
    value: {2024: 3, 2026: 4, 2035: 15, 2050: 30}
    unit: USD/t CO2
    source: "assumed: the effective price, after free allowances"
  - kind: carbon_price
    region: Canada
    value: {2024: 25, 2026: 30, 2035: 60}
    unit: USD/t CO2
    source: "assumed: the effective price, after free allowances"
  - {kind: phase_out, region: United Kingdom, technology: Coal, year: 2025, source: last plant closed in 2024}
  - {kind: phase_out, region: [France, Canada], technology: Coal, year: 2030, source: "assumed: national pledges"}
  - {kind: phase_out, region: Germany, technology: Coal, year: 2038, source: coal exit law of 2020}
  - {kind: ban, region: [Rest of EU, United States, Oceania], technology: Coal, source: "assumed: none is planned"}
  - {kind: ban, region: Germany, fuel: nuclear, source: nuclear exit of 2023}

scenarios:
  current-policies:
    description: >-
      Today's carbon prices rise slowly where they exist, and the coal exits of Germany, France, Canada and the
      United Kingdom are kept. Nothing else is added.

  carbon-price:
    extends: current-policies
    description: >-
      From 2027 every region prices carbon. By 2050 the price is 200 USD a tonne in advanced economies, 130 in
      emerging ones and 80 in developing ones. Small demonstrations let carbon capture enter the market.
    policies:
      - {kind: carbon_price, region: advanced, value: {2027: 35, 2035: 110, 2050: 200}, source: assumed}
      - {kind: carbon_price, region: [eu, United Kingdom], value: {2026: 78, 2035: 130, 2050: 200}, source: assumed}
      - {kind: carbon_price, region: emerging, value: {2027: 10, 2035: 55, 2050: 130}, source: assumed}
      - {kind: carbon_price, region: developing, value: {2027: 5, 2035: 30, 2050: 80}, source: assumed}
      - kind: kick_start   # a technology with no share cannot grow until it is given one
        technology: [Coal with CCS, Gas with CCS, Biomass with CCS]
        value: 0.05
        unit: "%"
        from: 2028
        year: 2035
        source: assumed

  net-zero:
    extends: carbon-price
    description: >-
      Carbon prices reach 250 USD a tonne by 2050 (200 in developing economies). Unabated coal closes by 2035 in
      advanced economies and by 2045 or 2050 elsewhere. Unabated gas and oil follow, but for backup turbines. New
      clean technologies get demonstrations and subsidies. Electrification lifts demand by about a quarter by 2050.
    tables:
      demand: demand-net-zero.csv
    policies:
      - {kind: carbon_price, region: advanced, value: {2027: 50, 2035: 180, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: [eu, United Kingdom], value: {2026: 78, 2035: 180, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: emerging, value: {2027: 15, 2035: 120, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: developing, value: {2027: 10, 2035: 75, 2050: 200}, source: assumed}
      - kind: phase_out
        technology: Coal
        region: [United States, Japan, South Korea, Oceania, Germany, Rest of EU]
        from: 2027
        year: 2035
        source: assumed
      - {kind: phase_out, technology: Coal, region: emerging, from: 2029, year: 2045, source: assumed}
      - {kind: phase_out, technology: Coal, region: developing, from: 2033, year: 2050, source: assumed}
      - {kind: phase_out, technology: [Gas combined cycle, Oil], region: advanced, from: 2032, year: 2045, source: assumed}
      - kind: phase_out
        technology: [Gas combined cycle, Oil]
        region: [emerging, developing]
        from: 2036
        year: 2050
        source: assumed
      - {kind: kick_start, technology: Gas with CCS, value: 0.5, unit: "%", from: 2028, year: 2035, source: assumed}
      - {kind: kick_start, technology: Biomass with CCS, value: 0.2, unit: "%", from: 2028, year: 2035, source: assumed}
      - kind: kick_start
        technology: Floating offshore wind
        region: [China, United States, Japan, South Korea, France, United Kingdom, Rest of EU, Rest of Europe]
        value: 0.2
        unit: "%"
        from: 2028
        year: 2035
        source: assumed
      - kind: kick_start
        technology: Enhanced geothermal
        value: 0.1
        unit: "%"
        from: 2028
        year: 2035
        source: assumed
      - kind: kick_start
        technology: Small modular reactor
        region: [China, United States, India, Japan, Russia, Canada, South Korea, France, United Kingdom, Rest of EU]
        value: 0.1
        unit: "%"
        from: 2030
        year: 2037
        source: assumed
      - kind: capital_subsidy
        technology: [Gas with CCS, Biomass with CCS, Small modular reactor, Floating offshore wind, Enhanced geothermal]
        value: {2027: 30, 2040: 30, 2050: 0}
        unit: "%"
        source: assumed
