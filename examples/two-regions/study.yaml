# A small study for the markets engine. All figures are made up.
format_version: 1
name: two-regions
title: Heat pumps in two regions that learn together
engine: markets
start_year: 2025
end_year: 2070
discount_rate: 0.07
dollar_year: 2024
tables:
  regions: regions.csv
  markets: markets.csv
  technologies: technologies.csv
  parameters: parameters.csv
  demand: demand.csv
  emission_factors: emission_factors.csv
policies:
  - {kind: demonstration, technology: Heat pump, region: South, value: 0.005, from: 2028, until: 2028}
scenarios:
  baseline: {}
  north-leads:
    description: Only the North subsidises heat pumps, and the South gains from what it learns.
    policies:
      - {kind: capital_subsidy, technology: Heat pump, region: North, value: 0.4, from: 2027, until: 2045}
