# The world's power sector. Edit this file and its tables, then run `techladder check .`
# Every key, table and parameter is described in docs/study-format.md of the techladder repository.
format_version: 1
name: world
title: The world's power transition
description: >-
  What investors would build in 20 regions, after the observed generation of 2024 and 2025, under four sets of
  policies. These are scenarios, not predictions.
engine: diffusion
start_year: 2024      # the year of generation.csv and capacity.csv
end_year: 2070        # demand and fuel prices are given to 2100
discount_rate: 0.06   # real, assumed; parameters.csv adds each region's risk_premium
dollar_year: 2024

power:
  dispatch: hourly             # a market clears on twelve days that are fitted to real hours
  construction_interest: true
  follow_next_year: true       # 2025 is as observed, in the regions that report it
  supply_curves: central       # low, central or high; or by resource, as in {gas: low}

diffusion:
  investment: orders   # or shares, for the equations of Mercure (2012)

tables:
  regions: regions.csv
  technologies: technologies.csv
  parameters: parameters.csv     # costs, lifetimes and learning, each with its unit and source
  calibration: calibration.csv   # fitted values, which replace those in parameters.csv
  generation: generation.csv
  capacity: capacity.csv         # at the end of the start year
  ages: ages.csv                 # when it was built, and any closing dates
  additions: additions.csv
  projects: projects.csv         # plant under construction, by year of arrival
  pumped_storage: pumped_storage.csv
  links: links.csv               # capacity in each direction, with planned lines
  net_imports: net_imports.csv   # observed; demand includes them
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
    fitted, so that each region's recent building carries on. They fade over some decades.
  - >-
    Regions trade over existing and planned links. Each is one node, and the costs of its own network are left out.
  - >-
    Fuel prices start at their 2024 means and rise only as the world's stocks are burnt. Demand growth is
    assumed, and does not respond to prices.
  - Emissions are CO2 from burning fuel in power plants. Biomass counts as zero, and as negative with capture.

# In force in every scenario. Where two policies of one kind overlap, the later one replaces the earlier.
# `region` takes regions or the groups in regions.csv. Values run in straight lines between their years.
policies:
  # In force, from the countries' figures:
  - {kind: "carbon_price", region: "China", value: 1.4, unit: "USD/t CO2", source: "assumed: the scheme's price, and the part of it that power plants bear"}
  - {kind: "carbon_price", region: "United States", value: 2.2, unit: "USD/t CO2", source: "assumed: the scheme's price, and the part of it that power plants bear"}
  - {kind: "carbon_price", region: "Japan", value: 1.9, unit: "USD/t CO2", source: "World Carbon Pricing Database; part years, exchange rates and inflation assumed"}
  - {kind: "carbon_price", region: "Germany", value: 70.1, unit: "USD/t CO2", source: "EU ETS: European Central Bank (2024), and for 2024 the mean auction price by Argus (2024); inflation assumed"}
  - {kind: "phase_out", region: "Germany", technology: "Coal", year: 2039, source: "Climate Policy Database (2020); the status assumed; law, with 2038 as the last year of coal"}
  - {kind: "carbon_price", region: "Canada", value: 23.4, unit: "USD/t CO2", source: "assumed: the scheme's price, and the part of it that power plants bear"}
  - {kind: "phase_out", region: "Canada", technology: "Coal", year: 2030, source: "assumed, after national announcements; law, with 2029 as the last year of coal"}
  - {kind: "carbon_price", region: "South Korea", value: 2.1, unit: "USD/t CO2", source: "assumed: the scheme's price, and the part of it that power plants bear"}
  - {kind: "carbon_price", region: "France", value: 70.1, unit: "USD/t CO2", source: "EU ETS: European Central Bank (2024), and for 2024 the mean auction price by Argus (2024); inflation assumed"}
  - {kind: "phase_out", region: "France", technology: "Coal", year: 2028, source: "assumed, after national announcements; pledge, with 2027 as the last year of coal"}
  - {kind: "carbon_price", region: "United Kingdom", value: 70.3, unit: "USD/t CO2", source: "UK ETS: World Carbon Pricing Database; inflation assumed; carbon price support: World Carbon Pricing Database to 2021, assumed unchanged since"}
  - {kind: "phase_out", region: "United Kingdom", technology: "Coal", year: 2025, source: "assumed, after national announcements; done, with 2024 as the last year of coal"}
  - {kind: "carbon_price", region: "Oceania", value: 1.1, unit: "USD/t CO2", source: "assumed: the scheme's price, and the part of it that power plants bear; weighted by fossil generation"}
  - {kind: "carbon_price", region: "Rest of EU", value: 70.1, unit: "USD/t CO2", source: "EU ETS: European Central Bank (2024), and for 2024 the mean auction price by Argus (2024); inflation assumed; weighted by fossil generation"}
  - {kind: "carbon_price", region: "Rest of Europe", value: 0.9, unit: "USD/t CO2", source: "EU ETS: European Central Bank (2024), and for 2024 the mean auction price by Argus (2024); inflation assumed; weighted by fossil generation"}
  - {kind: "carbon_price", region: "Rest of Latin America", value: 0.2, unit: "USD/t CO2", source: "World Carbon Pricing Database; part years, exchange rates and inflation assumed; weighted by fossil generation"}
  - {kind: "carbon_price", region: "Rest of Asia", value: 0.7, unit: "USD/t CO2", source: "assumed: the scheme's price, and the part of it that power plants bear; weighted by fossil generation"}
  # End. The coal exits of countries within a larger region are closing dates in ages.csv.
  - {kind: ban, region: [Rest of EU, United States, Oceania], technology: Coal, source: "assumed: none is planned"}
  - {kind: ban, region: Germany, fuel: nuclear, source: nuclear exit of 2023}

scenarios:
  current-policies:
    description: >-
      The carbon prices of 2024 hold, and coal exits are kept. Nothing else is added.

  carbon-price:
    extends: current-policies
    description: >-
      From 2027 every region prices carbon. By 2050 the price is 200 USD a tonne in advanced economies, 130 in
      emerging ones and 80 in developing ones. Small demonstrations let carbon capture enter the market.
    policies:
      - {kind: carbon_price, region: advanced, value: {2027: 35, 2035: 110, 2050: 200}, source: assumed}
      - {kind: carbon_price, region: [eu, United Kingdom], value: {2026: 70, 2035: 130, 2050: 200}, source: assumed}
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
      - {kind: carbon_price, region: [eu, United Kingdom], value: {2026: 70, 2035: 180, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: emerging, value: {2027: 15, 2035: 120, 2050: 250}, source: assumed}
      - {kind: carbon_price, region: developing, value: {2027: 10, 2035: 75, 2050: 200}, source: assumed}
      - kind: phase_out
        technology: Coal
        region: [United States, Japan, South Korea, Oceania, Germany, Rest of EU]
        from: 2027
        year: 2035
        source: assumed
      - {kind: phase_out, technology: Coal, region: emerging, announced: 2027, from: 2029, year: 2045, source: assumed}
      - {kind: phase_out, technology: Coal, region: developing, announced: 2027, from: 2033, year: 2050, source: assumed}
      - {kind: phase_out, technology: [Gas combined cycle, Oil], region: advanced, announced: 2027, from: 2032, year: 2045, source: assumed}
      - kind: phase_out
        technology: [Gas combined cycle, Oil]
        region: [emerging, developing]
        announced: 2027
        from: 2036
        year: 2050
        source: assumed
      - {kind: kick_start, technology: Gas with CCS, value: 0.5, unit: "%", from: 2028, year: 2035, source: assumed}
      - {kind: kick_start, technology: Biomass with CCS, value: 0.1, unit: "%", from: 2028, year: 2035, source: assumed}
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

  national-targets:
    extends: current-policies
    description: >-
      Countries build at least the wind, solar, hydro and bioenergy plant that their targets and plans for 2030 state
      or imply, as Ember lists them. A country without a target counts with the plant that it has.
    policies:
      # Targets, from the countries' figures:
      - {kind: "capacity_target", region: "China", technology: "Onshore wind", value: {2030: 736.66}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "China", technology: "Offshore wind", value: {2030: 63.34}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "China", technology: "Utility solar", value: {2030: 481.47}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "China", technology: "Rooftop solar", value: {2030: 542.93}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "China", technology: "Hydro", value: {2030: 431.3}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "China", technology: "Biomass", value: {2030: 78.72}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "China", technology: "Biogas", value: {2030: 3.28}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "United States", technology: "Onshore wind", value: {2030: 334.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "United States", technology: "Offshore wind", value: {2030: 35.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "United States", technology: "Utility solar", value: {2030: 326.55}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "United States", technology: "Rooftop solar", value: {2030: 139.95}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "United States", technology: "Biomass", value: {2030: 10.4}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "United States", technology: "Biogas", value: {2030: 2.6}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "India", technology: "Onshore wind", value: {2030: 109.98}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "India", technology: "Utility solar", value: {2030: 251.39}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "India", technology: "Rooftop solar", value: {2030: 66.82}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "India", technology: "Hydro", value: {2030: 54.75}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "India", technology: "Biomass", value: {2030: 14.81}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Japan", technology: "Onshore wind", value: {2030: 17.9}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Japan", technology: "Offshore wind", value: {2030: 5.7}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Japan", technology: "Utility solar", value: {2030: 39.98}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Japan", technology: "Rooftop solar", value: {2030: 77.62}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Japan", technology: "Hydro", value: {2030: 28.81}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Japan", technology: "Biomass", value: {2030: 7.92}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Germany", technology: "Onshore wind", value: {2030: 115.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Germany", technology: "Offshore wind", value: {2030: 30.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Germany", technology: "Utility solar", value: {2030: 62.35}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Germany", technology: "Rooftop solar", value: {2030: 152.65}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Brazil", technology: "Hydro", value: {2030: 116.81}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Russia", technology: "Onshore wind", value: {2030: 3.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Russia", technology: "Hydro", value: {2030: 52.78}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Canada", technology: "Onshore wind", value: {2030: 26.71}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Canada", technology: "Utility solar", value: {2030: 3.98}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Canada", technology: "Rooftop solar", value: {2030: 2.05}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "South Korea", technology: "Onshore wind", value: {2030: 17.2}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "South Korea", technology: "Offshore wind", value: {2030: 2.1}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "South Korea", technology: "Utility solar", value: {2030: 21.19}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "South Korea", technology: "Rooftop solar", value: {2030: 31.79}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "France", technology: "Onshore wind", value: {2030: 33.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "France", technology: "Offshore wind", value: {2030: 3.6}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "France", technology: "Utility solar", value: {2030: 24.3}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "France", technology: "Rooftop solar", value: {2030: 29.7}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "France", technology: "Hydro", value: {2030: 24.57}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "United Kingdom", technology: "Offshore wind", value: {2030: 50.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Indonesia", technology: "Onshore wind", value: {2030: 8.6}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Indonesia", technology: "Utility solar", value: {2030: 23.73}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Indonesia", technology: "Rooftop solar", value: {2030: 5.57}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Indonesia", technology: "Hydro", value: {2030: 13.9}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Indonesia", technology: "Biomass", value: {2030: 3.36}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "South Africa", technology: "Onshore wind", value: {2030: 17.74}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "South Africa", technology: "Hydro", value: {2030: 1.87}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Oceania", technology: "Onshore wind", value: {2030: 36.58}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Oceania", technology: "Utility solar", value: {2030: 15.97}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Oceania", technology: "Rooftop solar", value: {2030: 36.41}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Onshore wind", value: {2030: 218.89}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Offshore wind", value: {2030: 44.12}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Utility solar", value: {2030: 161.35}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Rooftop solar", value: {2030: 222.66}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Hydro", value: {2030: 103.0}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Biomass", value: {2030: 20.68}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of EU", technology: "Biogas", value: {2030: 5.83}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Onshore wind", value: {2030: 33.11}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Offshore wind", value: {2030: 3.49}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Utility solar", value: {2030: 28.49}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Rooftop solar", value: {2030: 36.47}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Hydro", value: {2030: 101.88}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Biomass", value: {2030: 3.13}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Europe", technology: "Biogas", value: {2030: 1.34}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Middle East", technology: "Onshore wind", value: {2030: 18.66}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Middle East", technology: "Utility solar", value: {2030: 47.03}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Middle East", technology: "Rooftop solar", value: {2030: 26.1}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Africa", technology: "Onshore wind", value: {2030: 22.14}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Africa", technology: "Utility solar", value: {2030: 21.28}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Africa", technology: "Rooftop solar", value: {2030: 22.79}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Africa", technology: "Hydro", value: {2030: 55.91}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Africa", technology: "Biomass", value: {2030: 6.22}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Africa", technology: "Biogas", value: {2030: 0.33}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Latin America", technology: "Onshore wind", value: {2030: 40.48}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Latin America", technology: "Utility solar", value: {2030: 30.14}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Latin America", technology: "Rooftop solar", value: {2030: 17.51}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Latin America", technology: "Hydro", value: {2030: 98.6}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Latin America", technology: "Biomass", value: {2030: 5.91}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Onshore wind", value: {2030: 42.46}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Offshore wind", value: {2030: 8.99}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Utility solar", value: {2030: 45.54}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Rooftop solar", value: {2030: 66.56}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Hydro", value: {2030: 129.68}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Biomass", value: {2030: 9.57}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      - {kind: "capacity_target", region: "Rest of Asia", technology: "Biogas", value: {2030: 0.83}, unit: "GW", source: "Ember, 2030 Global Renewable Target Tracker; split assumed"}
      # End.
