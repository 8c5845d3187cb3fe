"""Runs one mode over many files, here or in worker processes, and shows the results in order."""
