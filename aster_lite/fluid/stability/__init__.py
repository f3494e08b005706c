"""Divergence and flutter in an axial flow, and the screening of tubes in a cross flow."""
