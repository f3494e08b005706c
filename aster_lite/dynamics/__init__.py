"""Modes, reduced bases, and the responses to forces and to earthquakes."""
