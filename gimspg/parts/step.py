"""Moved."""

from gimspg.parts.state import Inertia as Inertia  # FORWARDER
