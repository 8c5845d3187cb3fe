"""The entry points, a module for each command, and the arguments that they take."""
