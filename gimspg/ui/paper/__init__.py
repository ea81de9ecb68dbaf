"""The Paper page: the printed results beside the records that ship with the app."""
