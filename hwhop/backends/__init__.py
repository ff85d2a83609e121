"""Running a job: on the model, or through one driver on a simulator or a board."""
