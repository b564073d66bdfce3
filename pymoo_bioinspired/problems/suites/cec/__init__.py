"""The CEC2013 and CEC2019 suites, and the reader of their data."""
