"""A power market that clears on representative days. docs/market.md has its equations."""
