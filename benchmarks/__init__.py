"""Speed, memory and accuracy, measured. docs/benchmarks/ has the commands."""
