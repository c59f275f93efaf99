"""manuals.py BIN SHARE: writes man pages and shell completion below SHARE, from the --help of the programs in BIN."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

DAEMONS = ["gmplsd", "gmpls-switch", "gmpls-pce"]
Rows = list[tuple[str, str]]


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def rows_of(text: str) -> Rows:
    """Terms and their meanings. A line that is indented far goes on with the meaning above it."""
    rows: Rows = []
    for line in text.splitlines():
        if line.startswith(" " * 8):
            rows[-1] = (rows[-1][0], f"{rows[-1][1]}\n{line.strip()}")
        else:
            term, _, meaning = line.strip().partition("  ")
            rows.append((term, meaning.strip()))
    return rows


class Help:
    """The parts of one --help."""

    def __init__(self, text: str) -> None:
        self.summary = self.usage = self.example = ""
        self.lists: dict[str, Rows] = {}
        self.notes: list[str] = []
        for number, paragraph in enumerate(text.strip().split("\n\n")):
            head, _, body = paragraph.partition("\n")
            if head.startswith("Usage: "):
                self.usage = head.removeprefix("Usage: ")
                self.lists["Options"] = rows_of(body)
            elif head == "Example:":
                self.example = body
            elif head.endswith(":"):
                self.lists[head[:-1]] = rows_of(body)
            elif number == 0:
                self.summary = paragraph
            else:
                self.notes.append(paragraph)

    def flags(self) -> list[str]:
        return sorted({"--help", *(flag for term, _ in self.lists["Options"] for flag in re.findall(r"--[\w-]+", term))})


def roff(text: str) -> str:
    escaped = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return "\n.br\n".join(r"\&" + line.strip() for line in escaped.splitlines())


def man_page(name: str, section: int, version: str, page: Help, see_also: str) -> str:
    lines = [f'.TH {name.upper()} {section} "" "{version}"', ".ad l", ".SH NAME", rf"{name} \- {roff(page.summary)}"]
    lines += [".SH SYNOPSIS", roff(page.usage)]
    for title, rows in page.lists.items():
        lines += [f".SH {title.upper()}"] if rows else []
        for term, meaning in rows:
            lines += [".TP", rf"\fB{roff(term)}\fR", roff(meaning) or r"\&"]
    if page.notes:
        lines += [".SH NOTES", roff("\n".join(page.notes))]
    lines += [".SH EXAMPLE", ".nf", roff(page.example), ".fi", ".SH SEE ALSO", see_also]
    return "\n".join(lines) + "\n"


def next_words(commands: dict[str, Help]) -> dict[str, list[str]]:
    """What may follow each run of words."""
    following = {command: page.flags() for command, page in commands.items()}
    for command in commands:
        words = command.split()
        for length, word in enumerate(words):
            following.setdefault(" ".join(words[:length]), []).append(word)
    return {path: sorted(set(words)) for path, words in following.items()}


def bash_completion(program: str, following: dict[str, list[str]]) -> str:
    table = "\n".join(f'    ["/{path}"]="{" ".join(words)}"' for path, words in following.items())
    return f"""_{program}() {{
  local -A following=(
{table}
  )
  local path=/ gap= word typed=${{COMP_WORDS[COMP_CWORD]}}
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    [[ -n ${{following[$path$gap$word]-}} ]] || break
    path+=$gap$word gap=' '
  done
  COMPREPLY=()
  for word in ${{following[$path]}}; do
    [[ $word != "$typed"* || ($word == -* && -z $typed) ]] || COMPREPLY+=("$word")
  done
}}
complete -o default -F _{program} {program}
"""


def main(programs: Path, share: Path) -> None:
    def write(path: str, text: str) -> None:
        (share / path).parent.mkdir(parents=True, exist_ok=True)
        (share / path).write_text(text, encoding="utf-8")

    def write_completion(program: str, following: dict[str, list[str]]) -> None:
        write(f"bash-completion/completions/{program}", bash_completion(program, following))

    shutil.rmtree(share, ignore_errors=True)
    gmplsctl = programs / "gmplsctl"
    version = "gmplsd " + output(gmplsctl, "--version").split()[-1]
    top = Help(output(gmplsctl, "--help"))
    top.summary = "plan label-switched networks, run labs, and command the GMPLS daemons"
    top.notes.append("Each also has its own page, such as gmplsctl-lab-up(1).")
    commands = {name: Help(output(gmplsctl, *name.split(), "--help")) for name, _ in top.lists["Commands"]}
    write("man/man1/gmplsctl.1", man_page("gmplsctl", 1, version, top, ", ".join(f"{it}(8)" for it in DAEMONS)))
    for command, page in commands.items():
        name = "-".join(["gmplsctl", *command.split()])
        write(f"man/man1/{name}.1", man_page(name, 1, version, page, "gmplsctl(1)"))
    write_completion("gmplsctl", next_words(commands))
    for daemon in DAEMONS:
        page = Help(output(programs / daemon, "--help"))
        write(f"man/man8/{daemon}.8", man_page(daemon, 8, version, page, "gmplsctl(1)"))
        write_completion(daemon, {"": page.flags()})


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
