"""What people read: charts, summaries and the report."""
