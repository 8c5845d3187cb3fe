"""Two values side by side: how their members and elements match, and where they differ."""
