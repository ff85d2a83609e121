"""What max-cut, QUBO and the dimod samplers share."""
