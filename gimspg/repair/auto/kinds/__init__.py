"""A folder for each kind of data, with its inference, models, hold-out and wording."""
