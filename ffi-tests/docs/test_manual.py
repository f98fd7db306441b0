"""The manual's programs compile without a warning and run, its quotes are true, and its links lead somewhere."""

import os
import re
import subprocess
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
WARNINGS = ["-Wall", "-Wextra", "-Werror"]
FLAGS = {".c": ["-std=c99"], ".f90": ["-std=f2008"], ".f": ["-std=legacy", "-Wno-unused-parameter"]}
QUOTE = re.compile(r"<!-- quote: (\S+) -->")
C_MAIN = re.compile(r"\bint\s+main\s*\(")
FORTRAN_MAIN = re.compile(r"^( *)program\s+\w+", re.IGNORECASE | re.MULTILINE)
FORTRAN_MODULE = re.compile(r"^( *)end\s+module\b", re.IGNORECASE | re.MULTILINE)


def tokens(text):
    return MarkdownIt("commonmark").enable("table").parse(text)


def programs(text):
    """The line, file suffix and source of each whole program or module, whatever its block is tagged."""
    for token in tokens(text):
        if token.type == "fence":
            if C_MAIN.search(token.content):
                yield token.map[0] + 1, ".c", token.content
            elif unit := FORTRAN_MAIN.search(token.content) or FORTRAN_MODULE.search(token.content):
                yield token.map[0] + 1, ".f" if len(unit[1]) >= 6 else ".f90", token.content


def anchors(text):
    parsed, found = tokens(text), []
    for token, title in pairwise(parsed):
        if token.type == "heading_open":
            words = "".join(child.content for child in title.children)
            found.append(re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-"))
    return {f"{name}-{n}" if (n := found[:i].count(name)) else name for i, name in enumerate(found)}


def links(page):
    for token in tokens(page.read_text("utf-8")):
        for part in [token, *(token.children or [])]:
            if part.type in ("html_block", "html_inline"):
                yield from re.findall(r'(?:src|href)="([^"]*)"', part.content)
            elif part.type in ("link_open", "image"):
                yield part.attrs.get("href", part.attrs.get("src"))


def broken_links(page):
    for link in links(page):
        address = urlsplit(link)
        target = page.parent / unquote(address.path) if address.path else page
        if not address.scheme and not (
            target.exists()
            and (
                not address.fragment or target.suffix != ".md" or address.fragment in anchors(target.read_text("utf-8"))
            )
        ):
            yield link


def stale_quotes(text):
    """The files that a block after `<!-- quote: FILE -->` does not repeat line for line, indentation aside."""

    def stripped(source):
        return "".join(f"\n{line.strip()}" for line in source.splitlines()) + "\n"

    for comment, block in pairwise(tokens(text)):
        marker = QUOTE.match(comment.content) if comment.type == "html_block" else None
        if marker and (
            block.type != "fence" or stripped(block.content) not in stripped((ROOT / marker[1]).read_text("utf-8"))
        ):
            yield marker[1]


def run(command, folder):
    result = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert result.returncode == 0, f"{command}\n{result.stdout}{result.stderr}"
    return result.stdout


@pytest.fixture(scope="module")
def module(tmp_path_factory):
    folder = tmp_path_factory.mktemp("module")
    run([os.environ["SLAR_FC"], "-c", ROOT / "include/slar.f90"], folder)
    return folder


def build_and_run(suffix, source, module, folder):
    (folder / f"main{suffix}").write_text(source, "utf-8")
    compiler = os.environ["SLAR_CC" if suffix == ".c" else "SLAR_FC"]
    command = [compiler, "-O2", *WARNINGS, *FLAGS[suffix], f"-I{ROOT}/include", f"-I{module}", f"main{suffix}"]
    if suffix != ".c" and not FORTRAN_MAIN.search(source):
        run([*command, "-c"], folder)
        return
    library = os.environ["SLAR_LIB"]
    objects = [module / "slar.o"] if suffix == ".f90" else []
    run([*command, *objects, f"-L{library}", f"-Wl,-rpath,{library},-z,noexecstack", "-lslar", "-lm"], folder)
    output = run(["./a.out"], folder)
    assert not re.search(r"\b(nan|inf|infinity)\b", output, re.IGNORECASE), output


PROGRAMS = [
    pytest.param(suffix, source, id=f"{page.relative_to(ROOT)}:{line}")
    for page in PAGES
    for line, suffix, source in programs(page.read_text("utf-8"))
]


@pytest.mark.parametrize(("suffix", "source"), PROGRAMS)
def test_program_runs(suffix, source, module, tmp_path):
    build_and_run(suffix, source, module, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_quotes_match_their_files(page):
    assert list(stale_quotes(page.read_text("utf-8"))) == []


@pytest.mark.parametrize(("line", "stale"), [("use host", False), ("use guest", True), ("use hos", True)])
def test_a_stale_quote_is_caught(line, stale):
    page = f"<!-- quote: examples-fortran/tutorial/step1.f90 -->\n```fortran\n{line}\nuse slar\n```"
    assert bool(list(stale_quotes(page))) == stale


def test_programs_are_found():
    assert PROGRAMS


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        ("```c\nint main(void) { int idle; return 0; }\n```", "idle"),
        ("```c\nint main(void) { return 1; }\n```", "a.out"),
        ("```fortran\nprogram p\n  use slar\n  call slar_gone()\nend program\n```", "slar_gone"),
        ("```fortran\nmodule m\n  use slar, only: slar_gone\nend module\n```", "slar_gone"),
        ("```fortran\nC fixed form\n      PROGRAM P\n      STOP 3\n      END\n```", "STOP 3"),
    ],
)
def test_a_rotten_program_is_caught(block, complaint, module, tmp_path):
    [(_, suffix, source)] = programs(block)
    with pytest.raises(AssertionError, match=complaint):
        build_and_run(suffix, source, module, tmp_path)


def test_a_broken_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text('# A `b`, c\n[ok](#a-b-c) [ok](page.md) [no](page.md#d) ![no](gone.png) <img src="lost.png">')
    assert list(broken_links(page)) == ["page.md#d", "gone.png", "lost.png"]
