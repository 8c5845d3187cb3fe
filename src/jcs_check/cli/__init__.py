"""The commands. Only this package prints or decides an exit code."""
