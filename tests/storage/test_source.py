import io
import os

import jcs_check


class WindowsPipe(io.FileIO):
    """It claims to seek, and then does not."""

    def seekable(self):
        return True

    def seek(self, *_):
        return 0

    def tell(self):
        return 0


def test_a_pipe_that_claims_to_seek_is_not_believed():
    reader, writer = os.pipe()
    os.write(writer, b"1234567")
    os.close(writer)
    with WindowsPipe(reader) as pipe:
        assert jcs_check.canonicalize(pipe) == b"1234567"
