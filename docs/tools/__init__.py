"""What builds the labs and the site."""
