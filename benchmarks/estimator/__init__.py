"""The problems, scoring and report of benchmarks/run-estimator."""
