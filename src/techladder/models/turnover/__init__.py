"""The turnover of a stock: buyers choose among technologies, and what they buy ages in cohorts."""
