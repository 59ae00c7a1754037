"""For each kind of network: its data, its training step and its validation."""
