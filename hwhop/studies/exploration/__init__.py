"""Answer quality, area and speed of one saved network over weight bits and lanes."""
