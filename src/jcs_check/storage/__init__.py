"""Reading, holding and writing bytes. Nothing here knows JSON.

- `source`: input that can be read more than once, from memory, a file or a pipe.
- `spill`: temporary storage and sorting for data that outgrows memory.
- `replace`: the atomic rewrite of a file.
- `private_file`: creates a file that only the user can read.
- `windows_files`: the Windows calls for access lists and attributes, which those two use.
- `common_prefix`: how many bytes two texts share at their start.
"""
