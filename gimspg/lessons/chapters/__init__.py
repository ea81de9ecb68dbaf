"""The chapters of the lesson, one to a file. `course` gives their order."""
