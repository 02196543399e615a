"""Studies: their files, schema, scenarios and tables."""
