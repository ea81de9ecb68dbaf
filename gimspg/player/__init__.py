"""Runs as frames, with their links and verdicts. It needs no server."""
