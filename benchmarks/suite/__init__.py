"""The sections of benchmarks/run, and what they share."""
