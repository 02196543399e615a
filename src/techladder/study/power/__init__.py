"""The tables and policies of a power-sector study, for any engine that runs one."""
