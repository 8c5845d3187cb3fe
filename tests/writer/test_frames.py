"""Copying a segment of arrays must give what assembling it gives, wherever the segments end."""

import pytest
from support import tuned

import jcs_check
from jcs_check.options import make_options
from jcs_check.storage import spill
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.writer.stream_writer import Writer


@pytest.mark.parametrize(
    ("text", "options", "canonical"),
    [
        ("[1.0,2.0,3.0,4.0,[],[5.0],[[],6.0,[]],true]", {}, "[1,2,3,4,[],[5],[[],6,[]],true]"),
        ('{"b":[[1.0],[2]],"a":[[[[[[3]]]]],4]}', {}, '{"a":[[[[[[3]]]]],4],"b":[[1],[2]]}'),
        ('[0,{},[{"a":[1,2,3]},4,5],"x",6]', {}, '[0,{},[{"a":[1,2,3]},4,5],"x",6]'),
        ("[[1,2],[3,4,[5,6.0],7],[8,9]]", {"select": "/1"}, "[3,4,[5,6],7]"),
        ("[[ ],[ 1 , 2 ] , 3 ]", {}, "[[],[1,2],3]"),
        ("[1.0 , 2.0 , 3.0 , 4.0 ]", {}, "[1,2,3,4]"),
    ],
)
def test_arrays_are_copied_right_at_every_chunk_size(text, options, canonical):
    for chunk_size in range(1, len(text)):
        with tuned(chunk_size):
            assert jcs_check.canonicalize(text, **options) == canonical.encode()


def test_a_part_of_a_batch_is_not_copied_as_if_it_were_the_whole():
    parser, writer = EventParser(), Writer(make_options(), spill.Spool())
    for text, literals in [(b"[", []), (b"1,2", ["1"]), (b"]", [])]:
        batch = Batch(Segment(0, text), parser.feed(text), None, plain=True)
        writer.feed(batch.events[:1], literals, batch)
    assert b"".join(writer.output) == b"[1]"


def test_a_duplicate_is_found_across_the_blocks_of_a_sort(monkeypatch):
    def one_item_a_block(sorter):
        return ([item] for item in sorted(sorter._items))

    monkeypatch.setattr(spill.ExternalSorter, "blocks", one_item_a_block)
    with tuned(4), pytest.raises(jcs_check.CanonicalizationError, match="duplicate-key"):
        jcs_check.canonicalize('{"a":1,"b":2,"a":3}')
