# A scenario on top of a built-in study: techladder run examples/india-coal-exit.yaml
format_version: 1
based_on: world
name: india-coal-exit
set: {end_year: 2050}

scenarios:
  coal-exit:
    title: India's coal exit
    extends: current-policies
    description: India builds no coal plant from 2030 and closes the last in 2055, while gas gets dearer everywhere.
    policies:
      - {kind: phase_out, technology: Coal, region: India, from: 2030, year: 2055, source: assumed}
    adjust:
      - {input: fuel_prices.gas, change: factor, value: 1.5, from: 2027, by: 2035, source: assumed}
