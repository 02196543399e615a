# The figures are made up for the example. They are not those of Indonesia's plan.
based_on: world
name: indonesia-plan
title: Indonesia's power plan, with and without reform
set: {end_year: 2050}

scenarios:
  plan:
    title: The plan as written
    extends: current-policies
    description: The listed plant is built, and coal is sold to power plants below the world's price.
    policies:
      - {kind: capacity_plan, region: Indonesia, technology: Coal, value: {2026: 2, 2027: 2, 2028: 1, 2029: 1, 2034: 0}, unit: GW/yr}
      - {kind: capacity_plan, region: Indonesia, technology: Hydro, value: {2030: 11, 2034: 16}}
      - {kind: capacity_plan, region: Indonesia, technology: Utility solar, value: {2030: 6, 2034: 15}}
      - {kind: fuel_price_cap, name: capped coal price, region: Indonesia, fuel: coal, value: 1.8, unit: USD/GJ, from: 2025}

  reform:
    title: The plan with reform
    extends: plan
    description: >-
      Solar is auctioned on top of the plan, clean plant gets cheap loans, the cap on coal prices ends, and coal plant
      closes by 2045 against compensation.
    repeal: {capped coal price: 2029}
    policies:
      - {kind: auction, region: Indonesia, technology: Utility solar, value: {2027: 1.5, 2032: 8}, until: 2040, term: 20}
      - {kind: concessional_finance, region: Indonesia, technology: [Onshore wind, Utility solar, Rooftop solar], value: 3, unit: "%", from: 2028, until: 2035, term: 20}
      - {kind: phase_out, region: Indonesia, technology: Coal, announced: 2027, from: 2032, year: 2045}
      - {kind: compensation, region: Indonesia, technology: Coal, value: 50, unit: "%"}
