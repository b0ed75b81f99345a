"""Writes the package's keyword arguments and their documentation from the C option tables.

usage: python bindings/python/sync_options.py [build/lib/libnetcentral.so]

scripts/regenerate.py runs it; it needs ruff, to format what it writes. In a function
marked `@takes(TABLE, ...)` it owns the parameters below MARK and the docstring's section
"Options". A parameter above the mark stands for the key of its name, and is documented by hand.
"""

import ast
import ctypes
import json
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
MARK = "# From the option tables:"
WIDTH = 100

# Texts that Python takes in a better form. Every key that ends in "_column" is a column too.
PATHS = {"names", "journal", "token_file", "ca_file"}
COLUMNS = {"source", "target", "weight"}
OTHERS = {
    "class_sizes": "Sequence[float] | str",
    "p_in": "float | Sequence[float] | str",
    "ignore_columns": "Sequence[str | int] | str",
    "missing_class": "str | int",
}


class Option(NamedTuple):
    table: str
    key: str
    type: str
    default: str | None
    range: str | None
    help: str

    def annotation(self) -> str:
        if self.type == "choice":
            words = [word if word.isdigit() else f'"{word}"' for word in str(self.range).split("|")]
            return f"Literal[{', '.join(words)}]"
        if self.type != "text":
            return {"boolean": "bool", "integer": "int", "real": "float"}[self.type]
        if self.key in PATHS:
            return "StrPath"
        is_column = self.table != "sql" and (self.key in COLUMNS or self.key.endswith("_column"))
        return OTHERS.get(self.key, "str | int" if is_column else "str")

    def is_optional(self) -> bool:
        return self.default is None or (
            self.default == "auto" and self.type not in ("choice", "text")
        )

    def parameter(self) -> str:
        if self.is_optional():
            return f"{self.key}: {self.annotation()} | None = None"
        default = str(self.default)
        if self.type == "boolean":
            default = default.capitalize()
        elif self.type == "text" or (self.type == "choice" and not default.isdigit()):
            default = json.dumps(default)
        return f"{self.key}: {self.annotation()} = {default}"

    def description(self) -> str:
        words = self.help.replace("\\", "\\\\")
        if self.is_optional():
            words = " ".join("None" if word == "auto" else word for word in words.split())
        # A sentence's first word may be a value, which must keep its case.
        values = (self.range or "").split("|") if self.type == "choice" else []
        if words.split()[0].rstrip(",:") not in values and self.key != "format":
            words = words[0].upper() + words[1:]
        limits = f" In {self.range}." if self.range and self.type != "choice" else ""
        if self.type == "integer" and limits.endswith(", inf)."):
            limits = f" At least {str(self.range)[1:].partition(',')[0]}."
        return f"{self.key}: {words}.{limits}"


def read_tables(library: Path) -> list[Option]:
    core, context, result = ctypes.CDLL(str(library)), ctypes.c_void_p(), ctypes.c_void_p()
    core.netcentral_result_texts.restype = ctypes.POINTER(ctypes.c_char_p)
    core.netcentral_result_rows.restype = ctypes.c_size_t
    if core.netcentral_context_new(ctypes.byref(context)) or core.netcentral_options_describe(
        context, None, ctypes.byref(result)
    ):
        raise MemoryError
    columns = [core.netcentral_result_texts(result, name.encode()) for name in Option._fields]
    return [
        Option(*(column[row] and column[row].decode() for column in columns))
        for row in range(core.netcentral_result_rows(result))
    ]


def wanted_keys(mark: ast.Call, own: set[str], options: list[Option]) -> list[Option]:
    left_out = own.union(*(ast.literal_eval(keyword.value) for keyword in mark.keywords))
    chosen: dict[str, Option] = {}
    for table in map(ast.literal_eval, mark.args):
        rows = [option for option in options if option.table == table]
        if not rows:
            raise LookupError(f"the library has no option table {table}")
        chosen |= {option.key: option for option in rows if option.key not in left_out}
    return list(chosen.values())


def documented(docstring: str, keys: list[Option], indent: str) -> str:
    sections = [part for part in docstring.split("\n\n") if not part.startswith("Options:")]
    lines = [
        textwrap.fill(
            option.description(),
            WIDTH - len(indent),
            initial_indent=" " * 4,
            subsequent_indent=" " * 8,
            break_on_hyphens=False,
        )
        for option in keys
    ]
    place = len(sections) - sections[-1].startswith("Returns:")
    sections.insert(place, "\n".join(["Options:", *lines]))
    return textwrap.indent('"""' + "\n\n".join(sections) + '\n"""', indent)


def rewritten(
    function: ast.FunctionDef, mark: ast.Call, lines: list[str], options: list[Option]
) -> str:
    """The function's signature and docstring."""
    indent = " " * (function.col_offset + 4)
    heading = range(function.lineno, function.body[0].lineno)
    marked = next((number for number in heading if MARK in lines[number - 1]), heading.stop)
    given = function.args
    kept = sum(parameter.lineno < marked for parameter in given.kwonlyargs)
    del given.kwonlyargs[kept:], given.kw_defaults[kept:]
    keys = wanted_keys(
        mark, {parameter.arg for parameter in given.args + given.kwonlyargs}, options
    )
    assert function.returns
    return "\n".join(
        [
            f"{indent[4:]}def {function.name}({ast.unparse(given)},{'' if kept else ' *,'}",
            f"{indent}{MARK}",
            *(f"{indent}{option.parameter()}," for option in keys),
            f"{indent[4:]}) -> {ast.unparse(function.returns)}:",
            documented(ast.get_docstring(function) or "", keys, indent),
        ]
    )


def synchronized(source: str, options: list[Option]) -> str:
    lines = source.split("\n")
    marked = [
        (node, mark)
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef)
        for mark in node.decorator_list
        if isinstance(mark, ast.Call) and ast.unparse(mark.func) == "takes"
    ]
    for function, mark in sorted(marked, key=lambda pair: -pair[0].lineno):
        text = rewritten(function, mark, lines, options)
        lines[function.lineno - 1 : function.body[0].end_lineno] = [text]
    return "\n".join(lines)


def main() -> None:
    library = Path(sys.argv[1]) if sys.argv[1:] else HERE / "../../build/lib/libnetcentral.so"
    if not library.is_file():
        sys.exit(__doc__)
    options = read_tables(library.resolve())
    for path in sorted(HERE.glob("netcentral/*.py")):
        path.write_text(synchronized(path.read_text(), options))
    subprocess.run(["ruff", "format", "--quiet", HERE / "netcentral"], check=True)


if __name__ == "__main__":
    main()
