"""What every run shares: the schedule, the optimiser, checkpoints and logs."""
