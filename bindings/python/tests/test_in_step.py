"""The package against the C headers and option tables, and against its page of the manual."""

import ast
import doctest
import graphlib
import inspect
import re
import typing
from pathlib import Path

import netcentral as nc
import pytest
from netcentral import _abi

SOURCES = sorted(Path(nc.__file__).parent.glob("*.py"))


def test_keywords_and_docstrings_follow_the_descriptors():
    parameters, text = (
        inspect.signature(nc.pagerank).parameters,
        " ".join(nc.pagerank.__doc__.split()),
    )
    for key in nc.describe_options("pagerank"):
        assert parameters[key["key"]].kind is inspect.Parameter.KEYWORD_ONLY
    assert parameters["damping"].default == 0.85 and parameters["budget"].default is None
    for part in nc.jobs("pagerank"):
        if part["kind"] in ("column", "scalar"):
            assert f"{part['name']}: {part['help']}" in text
    with pytest.raises(TypeError, match="pagerank.* unexpected keyword argument 'dampng'"):
        nc.pagerank([(0, 1)], dampng=0.5)


def test_every_table_has_a_function():
    marks = re.findall(r"@takes\((.*)\)", "".join(path.read_text() for path in SOURCES))
    taken = set(re.findall(r'"(\w+)"', "".join(marks)))
    for job in nc.jobs().job:
        taken |= set(nc.jobs(job)["group"])
    assert set(nc.describe_options().table) <= taken | {"cost"}  # which the others include


def test_only_public_names_are_listed():
    assert dir(nc) == sorted([*nc.__all__, "__version__"])


def test_the_modules_form_no_cycle():
    needs = {}
    for path in SOURCES:
        imports = [
            n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom)
        ]
        needs[path.stem] = {n.module or a.name for n in imports if n.level for a in n.names}
    assert "_result" in needs["_graph"]
    graphlib.TopologicalSorter(needs).prepare()


def word_for(declaration):
    if re.fullmatch(r"(const )?char \*\w*", declaration):
        return "text"
    if "*" in declaration or "_fn " in declaration:
        return "ptr"
    words = {"size_t": "size", "uint64_t": "u64", "uint32_t": "u32", "void": "void"}
    return (words | {"int32_t": "i32", "netcentral_status": "i32"})[declaration.split()[0]]


def test_declarations_match_the_headers(root):
    headers = [*root.glob("include/netcentral/*.h"), root / "bindings/python/native/native.h"]
    text = " ".join("".join(path.read_text() for path in headers).split())
    declared = {
        name: [returned, *([] if given == "void" else given.split(","))]
        for returned, name, given in re.findall(r"NETCENTRAL_API ([\w *]+?)(\w+)\(([^;]*)\);", text)
    }
    for name in [*_abi.CALLS, *_abi.PLAIN]:
        words = [word_for(part.strip()) for part in declared[_abi.symbol(name)]]
        assert _abi.signature(name) == words, name
    for name, value in vars(_abi).items():
        if isinstance(value, int) and name != "UNLIMITED":
            shift = f"1 << {value.bit_length() - 1}" if value & (value - 1) == 0 else value
            assert re.search(rf"NETCENTRAL_{name} = ({value}(?! <<)|{shift})\b", text), name


@pytest.mark.parametrize("name", nc.__all__)
def test_all_that_is_public_is_documented(name):
    thing = getattr(nc, name)
    assert thing.__doc__
    members = vars(thing).items() if inspect.isclass(thing) else [(name, thing)]
    for key, function in members:
        if inspect.isfunction(function) and (key == "__init__" or not key.startswith("_")):
            words = function.__doc__ or (thing.__doc__ if key == "__init__" else None)
            assert words, key
            if key != "to_pandas":  # whose type needs pandas
                typing.get_type_hints(function)
            for parameter in inspect.signature(function).parameters.values():
                assert len(str(parameter)) < 70, (key, parameter)
            if "Args:" in words:
                for parameter in inspect.signature(function).parameters.keys() - {"self"}:
                    assert f"{parameter}:" in words, (key, parameter)


def test_the_example_in_the_docstring():
    assert doctest.testmod(nc) == (0, 2)


def test_the_code_of_the_manual(root, command, capsys):
    """A block marked `text` must be what the code before it printed."""
    page = (root / "docs/python.md").read_text()
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert len(blocks) > 8
    scope = {}
    for language, code in blocks:
        if language == "python":
            capsys.readouterr()
            exec(compile(code, "docs/python.md", "exec"), scope)
        elif language == "text":
            assert capsys.readouterr().out == code
        elif "pip install" not in code:
            command("bash", "-euo", "pipefail", "-c", code)
    for name in nc.__all__:
        assert name in page or name in nc.jobs().job
