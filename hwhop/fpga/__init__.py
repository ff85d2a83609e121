"""From a design to a bitstream, and onto a board."""
