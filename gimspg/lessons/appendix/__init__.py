"""Chapters for after the lesson."""
