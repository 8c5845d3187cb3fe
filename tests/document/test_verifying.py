import pytest

from jcs_check.document.open_document import open_document
from jcs_check.document.record_reader import RecordReader, RecordsPass
from jcs_check.document.report import Refusal
from jcs_check.document.verifying import read_to_verify, refuse_other_encodings
from jcs_check.options import make_options
from jcs_check.storage.source import Source


class Only1Passes(RecordsPass):
    def take_record(self, record):
        rendering = record.render()
        report = rendering.report
        if not report.refused and b"".join(rendering.canonical()) != b"1":
            report = report.with_refusal(Refusal("signature", "wrong"))
        self.report.add_record(report, record.place)


@pytest.mark.parametrize(
    ("data", "lines", "expected"),
    [
        (b"1\n\n1.0", True, []),
        (b"1\n\n2\r\n{\n3\n", True, [("signature", 3, 3), ("syntax", 4, 7), ("signature", 5, 8)]),
        (b"\n", True, [("signature", 1, 0)]),
        ("1\n".encode("utf-16"), True, [("encoding", 1, 2)]),
        (b"[\n1]", False, [("signature", 1, 0)]),
    ],
)
def test_findings_stand_at_their_records(data, lines, expected):
    with open_document(Source(data), make_options(lines=lines)) as document:
        reading = Only1Passes(document)
        if not (report := refuse_other_encodings(document)):
            read_to_verify(RecordReader(reading), reading.report, "signature")
            report = reading.report
        assert [(f.rule, f.line, f.offset) for f, _, _ in report] == expected
        assert report.refused == bool(expected)
