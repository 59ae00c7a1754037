"""Read many files: walk folders, share the work, and write results that survive a kill."""
