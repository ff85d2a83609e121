"""Lists of `i j value`: the edges of graphs, the entries of QUBOs and the roads between cities."""
