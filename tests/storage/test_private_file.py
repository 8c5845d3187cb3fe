import os

import pytest
from support import posix_only

from jcs_check.storage.private_file import create_private


def test_bytes_are_stored_as_they_are_and_never_over_a_file(tmp_path):
    with open(create_private("key"), "wb") as file:
        file.write(b"a\nb")
    with pytest.raises(FileExistsError) as caught:
        create_private("key")
    assert (caught.value.filename, (tmp_path / "key").read_bytes()) == ("key", b"a\nb")


@posix_only
def test_only_the_user_can_read_it():
    os.close(create_private("key"))
    assert os.stat("key").st_mode & 0o777 == 0o600
