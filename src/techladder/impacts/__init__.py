"""Jobs, air pollution with its deaths, and fuel imports: factors times activity, for any model (docs/impacts.md)."""
