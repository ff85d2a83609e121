"""Attractors, capacity, symmetry and plots."""
