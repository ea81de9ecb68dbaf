"""Work that runs behind the pages: who wants it, when it gets a turn, and what it yields."""
