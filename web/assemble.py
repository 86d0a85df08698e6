"""Puts the page, its script and the WebAssembly into one file: assemble.py WASM NOTICES OUTPUT."""

import base64
import gzip
import hashlib
import html
import re
import sys
from pathlib import Path

WEB = Path(__file__).resolve().parent
#: Each imports only those before it.
MODULES = ["dom.js", "engine.js", "pointing.js", "tables.js", "result.js", "main.js"]
MOST_BYTES = 8_000_000


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def script() -> str:
    """A page that is opened from a disk cannot import modules, so they are joined into one."""
    joined = "\n".join(read(WEB / "page" / name) for name in MODULES)
    return re.sub(r"^import .*;\n|^export ", "", joined, flags=re.MULTILINE)


def main() -> None:
    wasm, notices, output = map(Path, sys.argv[1:])
    code = script()
    parts = {
        "style": read(WEB / "page" / "page.css"),
        "script": code,
        "script-hash": encoded(hashlib.sha256(code.encode()).digest()),
        "wasm": encoded(gzip.compress(wasm.read_bytes(), mtime=0)),
        "example": html.escape(read(WEB.parent / "examples" / "check.csv")),
        "notices": html.escape(read(notices)),
    }
    template = read(WEB / "page" / "page.html")
    page = re.sub(r"\{\{([a-z-]+)\}\}", lambda name: parts[name[1]], template).encode()
    if len(page) > MOST_BYTES:
        sys.exit(f"error: the page has {len(page):,} bytes, and may have {MOST_BYTES:,}")
    output.write_bytes(page)
    print(f"{output}: {len(page) / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
