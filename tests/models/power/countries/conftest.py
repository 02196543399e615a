import pandas as pd
import pytest


@pytest.fixture(scope="session")
def irena(data_folder):
    """GW in 2024 by country, as published in 2026."""
    table = pd.read_excel(data_folder / "2025/irena_statistics_extract_2026H1.xlsx", engine="calamine")
    kinds = {"Solar energy": "solar", "Onshore wind energy": "onshore_wind", "Offshore wind energy": "offshore_wind"}
    table = table[table.Year == 2024].pivot_table("Value", "Region/area (ISO 3)", "Product Name", "sum")
    return table[list(kinds)].rename(columns=kinds).fillna(0.0).filter(regex="^[A-Z]{3}$", axis=0) / 1000
