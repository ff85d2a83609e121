"""The published results, run again. Each topic is a module whose `study()` returns a `Topic`."""

TOPICS = ("memory", "symmetry", "rooks", "tsp", "graded", "logic", "cellular", "genes")
