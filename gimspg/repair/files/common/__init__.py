"""What every reader shares: its options, its limits and its error."""
