"""One folder for each problem, and what they share: tasks, answers and saved files."""
