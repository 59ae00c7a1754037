"""A CTC network's scores, and what can be said of them without a dictionary."""
