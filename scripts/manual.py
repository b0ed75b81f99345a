"""Prints the man page or the bash completion, both made from the command's own --help.

usage: manual.py man|bash NETCENTRAL
"""

import re
import subprocess
import sys
from dataclasses import dataclass, field


@dataclass
class Flag:
    name: str
    value: str
    help: str

    def spellings(self) -> list[str]:
        return [self.name, *re.findall(r"opposite (--[-\w]+)", self.help)]


@dataclass
class Command:
    name: str
    summary: str
    usage: str = ""
    details: list[str] = field(default_factory=list)
    # The command's own flags are under "", and those that it shares under their headings.
    flags: dict[str, list[Flag]] = field(default_factory=lambda: {"": []})


def ask(program: str, *arguments: str) -> str:
    return subprocess.check_output([program, *arguments], encoding="utf-8")


def read_flags(lines: list[str]) -> list[Flag]:
    flags = []
    for entry in re.split(r"\n(?=  -)", "\n".join(lines)):
        head, text = re.split(r"(?<=\S)(?:\s{2,}|\n)", entry, maxsplit=1)
        name, _, value = head.strip().partition(" ")
        flags.append(Flag(name, value, " ".join(text.split())))
    return flags


def read_command(program: str, name: str, summary: str) -> Command:
    usage, *blocks = ask(program, name, "--help").rstrip().split("\n\n")
    command = Command(name, summary, usage.removeprefix("Usage: netcentral "))
    for block in blocks:
        first, *rest = block.strip("\n").split("\n")
        if first.startswith("  -"):
            command.flags[""] += read_flags([first, *rest])
        elif first == "More flags:":
            for topic in rest:
                title, *lines = ask(program, *topic.split()[1:3]).rstrip().split("\n")
                command.flags[title[:-1]] = read_flags(lines)
        elif first.endswith(":") and rest and rest[0].startswith("  -"):
            command.flags[first[:-1]] = read_flags(rest)
        else:
            command.details.append(block.strip("\n"))
    return command


def read_commands(program: str) -> list[Command]:
    listed = re.findall(r"^  (\w+)  +(.*)", ask(program, "--help"), re.MULTILINE)
    return [read_command(program, name, summary) for name, summary in listed]


def roff(text: str) -> str:
    text = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")
    text = re.sub(r"[^\0-\x7f]", lambda match: f"\\[u{ord(match[0]):04X}]", text)
    return re.sub(r"^\.", r"\\&.", text, flags=re.MULTILINE)


def print_flags(flags: list[Flag]) -> None:
    for flag in flags:
        value = roff(flag.value).replace("|", "|\\:")
        print(f".TP\n\\fB{roff(flag.name)}\\fR \\fI{value}\\fR\n{roff(flag.help)}")


MAN_START = r""".nh
.ad l
.SH NAME
netcentral \- find the important nodes of a huge network, and label the others
.SH SYNOPSIS
\fBnetcentral\fR \fICOMMAND ARGUMENTS\fR [\fIFLAGS\fR]
.SH DESCRIPTION
\fIGRAPH\fR is a file, whose format is found by its content; \fB\-\fR for standard input;
a web API as \fIPROFILE\fB+\fIURL\fR; or a database as \fBsqlite+\fIFILE\fR or
\fBpostgresql://\fR...
.PP
Rows go to standard output: an aligned table on a terminal, else TSV.
The summary, notices and progress go to standard error.
Ctrl\-C stops the work and writes what was found.
.SH COMMANDS"""

MAN_END = """.SH EXIT STATUS
.TP\n0\nDone, also if the budget was spent.
.TP\n1\nBad input or a failure.
.TP\n2\nBad usage.
.TP\n3\nNot converged. The rows are still written.
.TP\n130\nInterrupted. The rows found so far are written."""


def print_man(program: str) -> None:
    print(f'.TH NETCENTRAL 1 "" "{ask(program, "--version").strip()}" "User Commands"')
    print(MAN_START)
    shared: dict[str, dict[str, Flag]] = {}
    for command in read_commands(program):
        print(
            f".SS {roff(command.usage)}\n{roff(command.summary[0].upper() + command.summary[1:])}."
        )
        for block in command.details:
            laid_out = re.search(r"^ ", block, re.MULTILINE)
            print(f".PP\n.EX\n{roff(block)}\n.EE" if laid_out else f".PP\n{roff(block)}")
        print_flags(command.flags.pop(""))
        for heading, flags in command.flags.items():
            shared.setdefault(heading, {}).update((flag.name, flag) for flag in flags)
    print(".SH SHARED FLAGS")
    for heading, by_name in shared.items():
        print(f".SS {roff(heading)}")
        print_flags(list(by_name.values()))
    print(MAN_END)


BASH = """# bash completion for netcentral. Where it offers no word, bash completes file names.
_netcentral() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} offers=
    if [[ $COMP_CWORD == 1 || $before == help ]]; then
        offers='{commands} help --help --version'
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{flags}
        esac
    else
        case "${{COMP_WORDS[1]}} $before" in
{choices}
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}}
complete -o default -F _netcentral netcentral"""


def print_bash(program: str) -> None:
    commands = read_commands(program)
    flags, choices = [], []
    for command in commands:
        every = {flag.name: flag for group in command.flags.values() for flag in group}.values()
        spellings = " ".join(spelling for flag in every for spelling in flag.spellings())
        flags.append(f"        {command.name}) offers='{spellings}' ;;")
        choices += [
            f"        '{command.name} {flag.name}') offers='{flag.value.replace('|', ' ')}' ;;"
            for flag in every
            if "|" in flag.value
        ]
    names = " ".join(command.name for command in commands)
    print(BASH.format(commands=names, flags="\n".join(flags), choices="\n".join(choices)))


if __name__ == "__main__":
    {"man": print_man, "bash": print_bash}[sys.argv[1]](sys.argv[2])
