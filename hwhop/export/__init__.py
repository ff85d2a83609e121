"""Files for other people's projects: the Verilog, its testbench, C header and notes."""
