"""What the user sees: two streams, a reporter for each format, the summary and the progress bar."""
