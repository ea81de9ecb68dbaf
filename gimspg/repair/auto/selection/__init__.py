"""Cross-validation: the hold-out, the score, the race and the choice. It knows no kind of data."""
