"""What the runs show: statistics, summaries and the bias check."""
