"""Times jcs-check beside its peers: whole processes, in turns, with every answer checked."""

import argparse
import hashlib
import json
import shutil
import statistics
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import corpus
import logs
import peers
import shapes
from processes import Measure, describe_machine, measure, print_header, print_row, script

import jcs_check
from jcs_check.profiles import PROFILES

OURS = script("jcs-check")
SECTIONS = [
    "check",
    "print",
    "small",
    "findings",
    "layout",
    "hook",
    "diff",
    "lines",
    "depth",
    "profiles",
    "logs",
]


def ratio(one: Measure, other: Measure) -> str:
    """Return one time over the other, as a table shows it."""
    return f"{one.seconds / other.seconds:.2f}x"


class Bench:
    """Runs the sections of the benchmark in a scratch folder. Each prints one table."""

    def __init__(self, folder: Path, documents: dict[str, bytes], rounds: int) -> None:
        self.folder = folder
        self.documents = documents
        self.rounds = rounds

    def store(self, name: str, data: bytes) -> str:
        """Write a file in the scratch folder, and return its name."""
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(data)
        return name

    def race(self, commands: dict[str, list[str]], rounds: int = 0) -> dict[str, Measure]:
        """Return the median time of each command. They take turns, so noise hits all alike."""
        runs = defaultdict(list)
        for _ in range(rounds or self.rounds):
            for name, command in commands.items():
                if "--autofix" in command or "--fix" in command:
                    copy = shutil.copy(self.folder / command[-1], self.folder / "copy.json")
                    command = [*command[:-1], str(copy)]
                runs[name].append(measure(command, folder=self.folder))
        return {
            name: replace(done[-1], seconds=statistics.median(run.seconds for run in done))
            for name, done in runs.items()
        }

    def against_peers(self, size: int, *, printing: bool) -> None:
        """Time a check, or --print, beside the other tools that do the same."""
        rivals = peers.PRINTERS if printing else peers.CHECKERS
        title = "--print, as written" if printing else "check, canonical"
        print_header(f"{title}, {size // 10**6} MB", "jcs-check", *rivals)
        ratios = defaultdict(list)
        for name, document in self.documents.items():
            data = corpus.repeated(document if printing else jcs_check.canonicalize(document), size)
            path = self.store("input.json", data)
            commands = {key: [*peer.command, path] for key, peer in rivals.items() if peer.present}
            results = self.race({"": [OURS, *["--print"] * printing, path], **commands})
            ours = results.pop("")
            assert ours.status == 0
            cells = dict.fromkeys(rivals, "missing")
            for key, result in results.items():
                assert result.status == (key == "pretty-format-json"), f"{key} failed on {name}"
                if printing and rivals[key].exact:
                    assert result.output_hash == ours.output_hash, f"{key} differs on {name}"
                ratios[key].append(result.seconds / ours.seconds)
                cells[key] = f"{ratios[key][-1]:.2f}x, {result.megabytes:.0f} MB"
            print_row(name, f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB", *cells.values())
        means = {key: f"{statistics.geometric_mean(each):.2f}x" for key, each in ratios.items()}
        print_row("geometric mean", "", *(means.get(key, "missing") for key in rivals))

    def small_files(self) -> None:
        """Time small files as a hook names them: in a hundred folders, one with a configuration."""
        print_header("manifests of 1 KB", "jcs-check", "check-json", "time over check-json's")
        paths = [
            self.store(f"{n % 100}/{n}.json", jcs_check.dumps(corpus.manifest(n)))
            for n in range(2000)
        ]
        self.store("1/.jcs-check.toml", b'exclude = ["vendor/"]')
        rival = peers.CHECKERS["check-json"]
        for count, rounds in ((1, 41), (2000, 11)):
            commands = {"": [OURS, "--strict", *paths[:count]]}
            if rival.present:
                commands["rival"] = [*rival.command, *paths[:count]]
            results = self.race(commands, rounds)
            assert not any(result.status for result in results.values())
            times = [result.seconds for result in results.values()]
            cells = [f"{seconds * 1000:.0f} ms" for seconds in times]
            cells += [f"{times[0] / times[1]:.2f}x"] if rival.present else ["missing", ""]
            print_row(count, *cells)

    def findings(self, size: int) -> None:
        """Time checks that have findings. The values are the same, so the pretty file is larger."""
        print_header(f"time over the clean check's, {size // 10**6} MB", "pretty", "last token")
        for name, document in self.documents.items():
            canonical = jcs_check.canonicalize(document)
            clean = corpus.repeated(canonical, size)
            copies = [json.loads(document)] * (len(clean) // len(canonical))
            pretty = json.dumps(copies, indent=2, ensure_ascii=False).encode() + b"\n"
            texts = {"clean": clean, "pretty": pretty, "last": clean[:-1] + b",1.0]"}
            results = self.race({k: [OURS, self.store(f"{k}.json", v)] for k, v in texts.items()})
            assert [result.status for result in results.values()] == [0, 1, 1]
            base = results.pop("clean").seconds
            print_row(name, *(f"{result.seconds / base:.2f}x" for result in results.values()))

    def layout(self, size: int) -> None:
        """Time --indent. Both checks read the indented file, so the plain one finds whitespace."""
        print_header(
            f"time with --indent 2 over that without, {size // 10**6} MB", "--print", "check"
        )
        for name, document in self.documents.items():
            data = corpus.repeated(jcs_check.canonicalize(document), size)
            indented = jcs_check.canonicalize(data, indent=2)
            compact, laid_out = (
                self.store("compact.json", data),
                self.store("indented.json", indented),
            )
            results = self.race(
                {
                    "print": [OURS, "--print", compact],
                    "print indent": [OURS, "--print", "--indent", "2", compact],
                    "check": [OURS, laid_out],
                    "check indent": [OURS, "--indent", "2", laid_out],
                }
            )
            assert [result.status for result in results.values()] == [0, 0, 1, 0]
            assert results["print indent"].output_hash == hashlib.sha256(indented).hexdigest()
            print_row(
                name, *(ratio(results[f"{key} indent"], results[key]) for key in ("print", "check"))
            )

    def hook(self, size: int) -> None:
        """Time --fix beside the hook that it replaces. Most files need no change.

        A fault in the last line is our worst case: the file is checked up to there, then written.
        """
        title = f"--fix, times as fast as pretty-format-json, {size // 10**6} MB"
        print_header(title, "sorted", "--no-sort-keys", "sorted, with a fault at the end")
        fix = [OURS, "--fix", "--profile", "python", "--indent", "2"]
        for name, document in self.documents.items():
            value, cells = json.loads(document), []
            copies = [value] * max(1, round(size / len(json.dumps([value], indent=2))))
            for flags, end in (([], "\n"), (["--no-sort-keys"], "\n"), ([], " \n")):
                text = json.dumps(copies, indent=2, sort_keys=not flags)
                arguments = [*flags, self.store("input.json", (text + end).encode())]
                rival = [script("pretty-format-json"), "--autofix", *arguments]
                theirs, ours = self.race({"rival": rival, "": [*fix, *arguments]}).values()
                assert (theirs.status, ours.status) == (end != "\n", 0)
                assert (self.folder / "copy.json").read_text() == text + "\n"
                memory = f"{ours.megabytes:.0f} MB for {theirs.megabytes:.0f}"
                cells.append(f"{ratio(theirs, ours)}, {memory}")
            print_row(name, *cells)

    def diff(self, size: int) -> None:
        """Time --diff. A fault at the very end, in an unsorted object, is the most work."""
        print_header(f"--diff, time over --print's, {size // 10**6} MB", "as written", "at the end")
        for name, document in self.documents.items():
            clean = corpus.repeated(jcs_check.canonicalize(document), size)
            cells = []
            for text in (corpus.repeated(document, size), b'{"b":%b,"a":1.0}' % clean):
                path = self.store("input.json", text)
                results = self.race({mode: [OURS, mode, path] for mode in ("--diff", "--print")})
                assert results["--print"].status == 0
                assert bool(results["--diff"].output_end) == results["--diff"].status
                cells.append(ratio(results["--diff"], results["--print"]))
            print_row(name, *cells)

    def lines(self, size: int) -> None:
        """Time --print of JSON Lines beside a loop over the lines with rfc8785."""
        print_header(f"JSON Lines, 100 B a record, {size // 10**6} MB", "--print", "rfc8785 loop")
        path = self.store("input.jsonl", b"".join(shapes.log(size)))
        results = self.race({"": [OURS, "--print", path], "loop": [*peers.LINE_LOOP.command, path]})
        ours, loop = results.values()
        assert (ours.status, ours.output_hash) == (0, loop.output_hash)
        print_row("records", f"{ours.seconds:.2f} s", ratio(loop, ours))

    def logs(self, size: int) -> None:
        """Time logs with one awkward value in each record, beside a plain log and rfc8785."""
        title = f"time over a plain log's, {size // 10**6} MB"
        print_header(title, "--print", "--lint", "rfc8785's time over --print's")
        plain = self.store("plain.json", logs.generate(logs.KINDS["plain"], size))
        rival = peers.PRINTERS["rfc8785"]
        for name, kind in logs.KINDS.items():
            path = self.store("input.json", logs.generate(kind, size))
            commands = {"rival": [*rival.command, path]}
            for mode in ("--print", "--lint"):
                commands[mode] = [OURS, mode, "--profile", kind.profile, path]
                commands[f"plain {mode}"] = [OURS, mode, plain]
            results = self.race(commands)
            theirs, ours = results.pop("rival"), results["--print"]
            assert not any(result.status for result in results.values())
            if kind.profile == "jcs" and not theirs.status:
                assert ours.output_hash == theirs.output_hash, f"rfc8785 differs on {name}"
            cells = [
                ratio(results[mode], results[f"plain {mode}"]) for mode in ("--print", "--lint")
            ]
            print_row(name, *cells, "refused" if theirs.status else ratio(theirs, ours))

    def depth(self) -> None:
        """Time objects that are nested very deep."""
        print_header("nested objects", "check", "--print")
        for levels in (100_000, 500_000):
            path = self.store("input.json", b'{"a":' * levels + b"0" + b"}" * levels)
            command = [OURS, "--max-depth", str(levels), path]
            results = self.race({"check": command, "print": [*command, "--print"]}).values()
            assert not any(result.status for result in results)
            print_row(f"{levels:,}", *(f"{r.seconds:.2f} s, {r.megabytes:.0f} MB" for r in results))

    def profiles(self, size: int) -> None:
        """Time each profile: a check of the document in its form, and --print of it as written."""
        others = [profile for profile in PROFILES if profile != "jcs"]
        print_header(f"time over jcs's: check, --print; {size // 10**6} MB", *others)
        for name, document in self.documents.items():
            copies = max(1, round(size / len(document)))
            written = self.store("input.json", corpus.repeated(document, size))
            commands, hashes = {}, {}
            for profile in PROFILES:
                try:
                    form = jcs_check.canonicalize(document, profile=profile)
                except jcs_check.CanonicalizationError:
                    continue
                comma = b", " if PROFILES[profile].is_spaced else b","
                own = b"[%b]" % comma.join([form] * copies)
                hashes[profile] = hashlib.sha256(own).hexdigest()
                commands[profile] = [OURS, "--profile", profile, self.store(profile, own)]
                commands[f"{profile} print"] = [OURS, "--profile", profile, "--print", written]
            results = self.race(commands)
            assert not any(result.status for result in results.values())
            assert all(results[f"{key} print"].output_hash == hashes[key] for key in hashes)
            cells = dict.fromkeys(others, "refused")
            for profile in cells.keys() & hashes.keys():
                cells[profile] = ", ".join(
                    f"{results[profile + mode].seconds / results['jcs' + mode].seconds:.2f}x"
                    for mode in ("", " print")
                )
            print_row(name, *cells.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, help="a folder of *.json or *.json.gz")
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--sections", nargs="+", choices=SECTIONS, default=SECTIONS)
    arguments = parser.parse_args()
    print(describe_machine())
    print("Beside a peer: its time over jcs-check's, so above 1x jcs-check is the faster.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), corpus.load(arguments.corpus), arguments.rounds)
        if "small" in arguments.sections:
            bench.small_files()
        if "depth" in arguments.sections:
            bench.depth()
        for size in (megabytes * 10**6 for megabytes in arguments.megabytes):
            for section in arguments.sections:
                if section in ("check", "print"):
                    bench.against_peers(size, printing=section == "print")
                elif section not in ("small", "depth"):
                    getattr(bench, section)(size)


if __name__ == "__main__":
    main()
