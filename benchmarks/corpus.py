"""Supplies the documents that the speed benchmark repeats."""

import gzip
import json
import random
from pathlib import Path


def load(folder: Path | None) -> dict[str, bytes]:
    """Return every *.json and *.json.gz in the folder by name, or generated documents."""
    if folder is None:
        return _generated()
    documents = {}
    for path in sorted([*folder.glob("*.json"), *folder.glob("*.json.gz")]):
        data = path.read_bytes()
        documents[path.name.split(".")[0]] = gzip.decompress(data) if path.suffix == ".gz" else data
    return documents


def manifest(number: int) -> dict[str, object]:
    """Return a plugin manifest of about 1 KB in canonical form."""
    files = [
        {"path": f"lib/module-{index}.wasm", "size": number + index, "sha256": f"{index:064x}"}
        for index in range(7)
    ]
    return {
        "name": f"plugin-{number}",
        "version": "1.4.2",
        "description": "Shows usage figures in the status bar",
        "permissions": ["network", "storage"],
        "limits": {"memory": 64, "cpu": 1, "sandbox": True},
        "files": files,
    }


def _generated() -> dict[str, bytes]:
    """Return three seeded documents: mostly floats, mostly objects and mostly text."""
    rng = random.Random(8785)
    words = ["alpha", "naïve", "東京", 'a "quote"', "line\nbreak", "beta", "gamma", "delta"]
    documents = {
        "floats": [[rng.uniform(-180, 180), rng.uniform(-90, 90)] for _ in range(10_000)],
        "manifests": [manifest(number) for number in range(500)],
        "text": [{"text": " ".join(rng.choices(words, k=20)), "id": n} for n in range(3000)],
    }
    return {name: json.dumps(doc, ensure_ascii=False).encode() for name, doc in documents.items()}


def repeated(document: bytes, size: int) -> bytes:
    """Return an array of copies of the document, of about this size."""
    return b"[" + b",".join([document] * max(1, round(size / len(document)))) + b"]"
