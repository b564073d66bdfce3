"""The quality of ParetoFDO's fronts beside those of pymoo's algorithms: python -m tests.benchmarks.pareto"""
