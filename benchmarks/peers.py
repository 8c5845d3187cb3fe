"""Describes the other tools, each as a command that takes a file's path."""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from processes import script


@dataclass(frozen=True)
class Peer:
    """Holds another tool's command, and whether it is installed."""

    command: list[str]
    present: bool
    exact: bool = True  # whether its output must be RFC 8785's bytes


def _python(module: str, code: str) -> Peer:
    """Return a peer that runs Python code with the module imported and the input open as `file`."""
    program = f"import sys, {module}; file = open(sys.argv[1], 'rb'); {code}"
    return Peer([sys.executable, "-c", program], find_spec(module) is not None)


def _hook(name: str, *options: str) -> Peer:
    """Return a peer that is a command of pre-commit-hooks."""
    return Peer([script(name), *options], Path(script(name)).exists(), exact=False)


def _npm_canonicalize() -> Peer:
    """Return npm's canonicalize, as found from the working directory or through NODE_PATH."""
    if not shutil.which("node"):
        return Peer([], present=False)
    locate = "console.log([...module.paths, ...require('module').globalPaths].join('\\n'))"
    folders = subprocess.run(["node", "-e", locate], capture_output=True, text=True).stdout
    entries = [Path(folder, "canonicalize/lib/canonicalize.js") for folder in folders.splitlines()]
    entry = next((entry for entry in entries if entry.exists()), None)
    program = (
        "import(process.argv[1]).then(({default: canonicalize}) => process.stdout.write("
        "canonicalize(JSON.parse(require('fs').readFileSync(process.argv[2], 'utf8')))))"
    )
    return Peer(["node", "-e", program, str(entry)], entry is not None)


_WRITE = "sys.stdout.buffer.write"

# Without max_bytes=None, jcs-admit gives up at once above 20 MiB.
CHECKERS = {
    "jcs-admit": _python(
        "jcs_admit", "sys.exit(not jcs_admit.is_canonical_with(file.read(), max_bytes=None))"
    ),
    "check-json": _hook("check-json"),
    "ijson events": _python(
        "ijson", "import collections; collections.deque(ijson.basic_parse(file), 0)"
    ),
}
PRINTERS = {
    "jcs-admit": _python(
        "jcs_admit", f"{_WRITE}(jcs_admit.admit_with(file.read(), max_bytes=None))"
    ),
    "rfc8785": _python("rfc8785", f"import json; {_WRITE}(rfc8785.dumps(json.load(file)))"),
    "jcs": _python("jcs", f"import json; {_WRITE}(jcs.canonicalize(json.load(file)))"),
    "canonicalize": _npm_canonicalize(),
    "jq -cS": Peer(["jq", "-cS", "."], shutil.which("jq") is not None, exact=False),
    # It rewrites the file, so it is given a copy.
    "pretty-format-json": _hook("pretty-format-json", "--autofix", "--no-ensure-ascii"),
}
LINE_LOOP = _python(
    "rfc8785", f"import json\nfor line in file: {_WRITE}(rfc8785.dumps(json.loads(line)) + b'\\n')"
)
