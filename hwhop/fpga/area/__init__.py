"""The size of a design before synthesis, worked out from its Amaranth netlist."""
