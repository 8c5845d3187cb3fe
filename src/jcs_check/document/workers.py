"""Defines what a pass asks of worker processes. Only the commands start any."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Declined(Exception):
    """Raised in a worker for work that the main process must do itself."""


class Workers(Protocol):
    """Other processes, to which a pass may send the blocks of a large file of JSON Lines."""

    block_size: int  # in bytes

    def map(
        self, function: Callable[[Item], Answer], items: Iterable[Item]
    ) -> Iterator[tuple[Item, Answer]]:
        """Yield each item with the function's answer, in order. All three must pickle.

        Only a few items are taken ahead of the one that was last yielded.
        """
