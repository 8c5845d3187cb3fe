"""Three-way merges of JSON values, and the text of their results."""
