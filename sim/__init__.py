"""cocotb testbenches. Each checks the generated Verilog against the model; pytest runs them."""
