format_version: 1
based_on: study.yaml
name: added
set: {end_year: 2030}
scenarios:
  adjusted:
    extends: subsidy
    adjust:
      - {input: policies.carbon_price, change: shift, value: {2027: 10, 2029: 30}}
      - {input: demand_growth, change: shift, value: 1, unit: "%/yr"}
