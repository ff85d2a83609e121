"""Each array's update in a few plain lines, which the kernels must equal."""
