"""Words the notes on globs that did nothing in a walk, since they may be mistyped."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jcs_check.cli.project.user_globs import UserGlobs


def notes_on_idle(
    globs: UserGlobs, did_something: Callable[[UserGlobs], bool], complaint: str
) -> Iterator[str]:
    """Yield a note for each glob of an option that did nothing, or each such part of `{a,b}`."""
    for text, alone in globs.each():
        if not did_something(alone):
            yield f"{globs.origin} {text} {complaint}"
            continue
        for alternative, its_globs in alone.each_alternative():
            if not did_something(its_globs):
                yield f'{globs.origin} {text}: "{alternative}" {complaint}'
