"""Checking Verilog, or a board, against the model."""
