"""Shows how texts differ: what a fix would change, for people (`diff`) and for git (`patch`)."""
