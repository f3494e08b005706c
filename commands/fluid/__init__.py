"""Wet modes, added matrices and forces, stability in a flow, and potential problems."""
