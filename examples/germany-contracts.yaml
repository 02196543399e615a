# The prices and volumes are made up for the example.
based_on: world
name: germany-contracts
title: Germany's way to 80% renewables
set: {end_year: 2045}

scenarios:
  contracts:
    title: Contracts and a carbon price
    extends: current-policies
    description: Two-way contracts for difference replace today's support, and a carbon price is announced five years ahead.
    policies:
      - {kind: end_support, region: Germany, fuel: [wind, solar], from: 2027}
      - {kind: contract, region: Germany, technology: Onshore wind, value: 80, from: 2027, until: 2033, term: 20}
      - {kind: contract, region: Germany, technology: Offshore wind, value: 100, from: 2027, until: 2033, term: 20}
      - {kind: contract, region: Germany, technology: [Utility solar, Rooftop solar], value: 55, from: 2027, until: 2033, term: 20}
      - {kind: carbon_price, region: eu, value: {2032: 130, 2045: 200}, announced: 2027}

  eighty:
    title: The same, with the target
    extends: contracts
    description: A further premium, which consumers pay, brings renewables to 80% of demand by 2031.
    policies:
      - {kind: generation_target, region: Germany, fuel: [wind, solar, hydro, bioenergy], value: 80, unit: "%", from: 2027, year: 2031}
