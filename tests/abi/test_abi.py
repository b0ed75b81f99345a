"""The headers stand alone, and they, the version scripts and the libraries' exports agree."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NETCENTRAL_BUILD", ROOT / "build")).resolve()
HEADERS = sorted(path.name for path in (ROOT / "include/netcentral").glob("*.h"))

sys.path.insert(0, str(ROOT / "scripts"))
import regenerate  # noqa: E402

BUILT = {
    library.name: (library, path)
    for library in regenerate.libraries()
    if (path := BUILD / library.folder / f"lib{library.name}.so.1").exists()
}


def output(*command, source=None):
    done = subprocess.run(command, input=source, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def compile_text(compiler, source, *flags):
    strict = ["-Wall", "-Wextra", "-pedantic-errors", "-Werror", f"-I{ROOT}/include"]
    return output(*compiler.split(), *strict, *flags, "-", source=source)


@pytest.mark.parametrize("compiler", ["cc -xc -std=c99", "c++ -xc++ -std=c++11"])
@pytest.mark.parametrize("header", HEADERS)
def test_a_header_compiles_alone_and_twice(header, compiler):
    compile_text(compiler, f"#include <netcentral/{header}>\n" * 2, "-fsyntax-only", "-Wpadded")


def test_the_umbrella_has_the_core_headers_and_no_add_on():
    included = compile_text("cc -xc", "#include <netcentral/netcentral.h>\n", "-MM")
    assert set(HEADERS) - set(re.findall(r"\w+\.h", included)) == {"http.h", "parquet.h", "sql.h"}


@pytest.mark.parametrize("library", regenerate.libraries(), ids=lambda library: library.name)
def test_each_function_has_tags_that_fit_it(library):
    releases = regenerate.first_versions(library)
    assert releases
    for name, prototype, comment in regenerate.functions(library.headers):
        release = releases[name].rpartition(".")[0]
        assert re.findall(r"@since (\S+)", comment) == [release], name
        assert ("@returns " in comment) != bool(re.match(r"void \w", prototype)), name
        described = re.findall(r"@param (\w+)", comment)
        parameters = re.findall(r"(\w+)[,)]", prototype)
        assert described == [p for p in parameters if p in described], name


def test_comments_refer_to_pages_and_jobs_that_exist():
    text = "".join((ROOT / "include/netcentral" / header).read_text() for header in HEADERS)
    references = set(re.findall(r"(docs/[-\w]+\.md)(?:#(\w+))?", text))
    assert ("docs/jobs.md", "pagerank") in references
    for page, heading in references:
        assert f"# {heading}" in (ROOT / page).read_text(), (page, heading)


@pytest.mark.parametrize("name", BUILT)
def test_the_exports_are_what_the_headers_declare(name, tmp_path):
    library, path = BUILT[name]
    declared = [function.name for function in regenerate.functions(library.headers)]
    exports = [line.split()[1:] for line in output("nm", "-D", "--defined-only", path).splitlines()]
    assert sorted(symbol.split("@@")[0] for kind, symbol in exports if kind != "A") == declared
    assert {kind for kind, _ in exports} == {"A", "T"}, "only versions and functions"

    # Seen from C++, which would mangle a name that is not declared extern "C".
    source = "".join(f'#include "{header}"\n' for header in library.headers)
    source += "".join(f"auto use_{function} = {function};\n" for function in declared)
    compile_text("c++ -xc++", source, "-c", "-o", tmp_path / "uses.o")
    assert sorted(output("nm", "-uj", tmp_path / "uses.o").split()) == declared


@pytest.mark.parametrize("name", BUILT)
def test_a_static_library_keeps_to_its_prefixes(name):
    archive = BUILT[name][1].with_name(f"lib{name}.a")
    symbols = re.findall(r"^\w+ [A-Z] (\S+)", output("nm", "-g", "--defined-only", archive), re.M)
    assert symbols
    assert [
        symbol for symbol in symbols if not symbol.startswith(("netcentral_", "nci_", "__"))
    ] == []


def test_the_core_never_prints_exits_or_catches_signals():
    """A test build has assertions. .ci/lint checks that a release has none."""
    imports = {name.split("@")[0] for name in output("nm", "-Duj", BUILT["netcentral"][1]).split()}
    assert "free" in imports
    banned = {"abort", "exit", "_exit", "stderr", "printf", "puts", "perror"}
    assert not imports & (banned | {"signal", "sigaction", "setlocale", "rand", "strtok"})


def test_a_changed_default_is_a_break_and_a_further_choice_is_not():
    def record(option):
        return regenerate.interface([option], [])

    old = regenerate.Option("table", "key", "choice", "a", "a|b", "help")
    assert not regenerate.broken_lines(record(old), record(old._replace(range="a|c|b", help="")))
    assert regenerate.broken_lines(record(old), record(old._replace(default="b")))
    assert regenerate.broken_lines(record(old), record(old._replace(range="a")))


@pytest.mark.parametrize("name", sorted(set(BUILT) - {"netcentral", "netcentral-parquet"}))
def test_each_option_of_an_add_on_is_a_flag(name):
    table = name.removeprefix("netcentral-")
    options = regenerate.options(BUILT["netcentral"][1])
    keys = {option.key for option in options if option.table == table} - {"seed"}
    topic = {"http": "web", "sql": "databases"}[table]
    assert f"netcentral help {topic}" in output(BUILD / "tools/netcentral", "top", "--help")
    flags = re.findall(r"^  --(\S+)", output(BUILD / "tools/netcentral", "help", topic), re.M)
    assert keys and keys <= {flag.replace("-", "_") for flag in flags}


def test_generated_files_are_current():
    for name, text in (regenerate.from_headers() | regenerate.from_build(BUILD)).items():
        assert (ROOT / name).read_text() == text, f"{name} is stale: run scripts/regenerate.py"
