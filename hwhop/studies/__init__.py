"""Analysis, exploration and the literature run again."""
