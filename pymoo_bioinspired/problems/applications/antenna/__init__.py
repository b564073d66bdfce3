"""The aperiodic antenna array."""
