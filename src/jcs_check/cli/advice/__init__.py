"""What a run proposes at its end: `next_step`, with a command from `pasting`, or `overrides`."""
