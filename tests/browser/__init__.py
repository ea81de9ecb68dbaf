"""Tests that drive the served app in Chromium."""
