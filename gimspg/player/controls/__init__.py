"""Every control as data, from which each front end builds its own widgets."""
