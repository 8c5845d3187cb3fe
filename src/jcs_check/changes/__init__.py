"""How texts and values differ, and how their changes combine.

What a fix would change: `diff/` for people, `patch` for git. Why a hash differs: `recipes`.
Two values: `compare`, shown by `differences`. Three: `merge`, laid out by `merged_text`. Both
read documents as a `tree`, and line up arrays with `align`. `textconv` lays a file out for git.
"""
