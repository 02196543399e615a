"""Studies of countries' home heating, from Eurostat's balances."""
