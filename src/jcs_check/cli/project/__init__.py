"""The user's project: which files to work on, and the configuration that applies to each."""
