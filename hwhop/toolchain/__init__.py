"""Making Verilog and running outside tools on it, with a cache."""
