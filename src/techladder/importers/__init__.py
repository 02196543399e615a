"""Other people's files as studies and tables. Each importer says what it took, and what it could not."""
