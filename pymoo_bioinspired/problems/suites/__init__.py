"""The benchmark suites: shared kernels, and one table a suite."""
