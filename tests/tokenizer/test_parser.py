import subprocess
import sys
from unittest import mock

from jcs_check.tokenizer import parser


def test_a_missing_c_backend_is_named_and_no_other_is_used(put):
    program = (
        "import sys; sys.modules['ijson.backends._yajl2'] = None\n"
        "from jcs_check.cli.main import check as main; sys.exit(main())"
    )
    result = subprocess.run(
        [sys.executable, "-c", program, put("a.json", "1")], capture_output=True
    )
    assert result.returncode == 2
    assert b"yajl2_c" in result.stderr
    assert b"Traceback" not in result.stderr


def test_the_documented_way_to_collect_events_works_too():
    with mock.patch.object(parser, "_FILLS_LISTS", False):
        events = parser.EventParser().feed(b'["a"]')
    assert events == [("start_array", None), ("string", "a"), ("end_array", None)]
