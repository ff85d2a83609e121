"""Naming a design: by its sizes, a design file or a saved network."""
