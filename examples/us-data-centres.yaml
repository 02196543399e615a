# The credits are about those of the Inflation Reduction Act. The load of data centres is made up for the example.
based_on: world
name: us-data-centres
title: The United States with data centres, and without credits
set: {end_year: 2045}

scenarios:
  credits:
    title: The credits stay
    extends: current-policies
    description: The credits are stated, in place of the support that calibration found.
    policies:
      - {kind: end_support, region: United States, fuel: [wind, solar], from: 2025}
      - kind: production_credit
        name: credits
        region: United States
        technology: [Onshore wind, Offshore wind, Utility solar, Rooftop solar]
        value: 28
        from: 2025
        term: 10

  data-centres:
    title: With data centres
    extends: credits
    description: Data centres add a flat load of 500 TWh a year by 2035.
    policies:
      - {kind: added_demand, region: United States, value: {2025: 0, 2030: 300, 2035: 500}, shape: flat}

  no-credits:
    title: With data centres, and no credits
    extends: data-centres
    description: Plant that opens from 2028 gets no credit. Earlier plant keeps its ten years.
    repeal: {credits: 2028}
