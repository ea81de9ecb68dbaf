"""Several methods on many problems, judged by Dolan and Moré's performance profiles."""
