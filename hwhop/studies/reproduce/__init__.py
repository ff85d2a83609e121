"""The published results, run again. Each topic is a module whose `study()` returns a `Topic`."""

from typing import Literal, get_args

TopicName = Literal["memory", "symmetry", "rooks", "tsp", "graded", "logic", "cellular", "genes"]
TOPICS: tuple[TopicName, ...] = get_args(TopicName)
