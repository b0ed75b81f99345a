"""The Debian example, on a small package index."""

import os
import subprocess
from pathlib import Path

import pytest

EXAMPLE = Path(os.environ.get("NETCENTRAL_BUILD", "build")).resolve() / "examples/debian_sections"


def run(path, status=0):
    done = subprocess.run([EXAMPLE, path], capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == status, done.stderr
    return done


def stanzas(language, section):
    """100 packages; all but the first need the first, and the one before them."""
    yield f"Package: {language}0\nSection: {section}\nPre-Depends: libc6 (>= 2.34)\n"
    for i in range(1, 100):
        yield (
            f"Package: {language}{i}\nSection: contrib/{section}\n"
            f"Depends: {language}0:any (>= 1), {language}{i - 1} | {language}0\n"
            "Description: a module\n Section: not a field\n"
        )


def test_sections_follow_the_dependencies(tmp_path):
    languages = {"py": "python", "pl": "perl", "rb": "ruby"}
    index = [stanza for pair in languages.items() for stanza in stanzas(*pair)]
    (tmp_path / "Packages").write_text("\n".join(index))
    report = run(tmp_path / "Packages").stdout
    assert report.startswith("300 packages in 3 sections are joined by 894 dependencies; 6 get")
    assert "Right for 100.0% of the 294 packages" in report
    assert "largest section would get 33.3%" in report


@pytest.mark.parametrize(
    ("text", "words"), [("", "cannot read"), ("Package: a\nSection: b\n", "no dependencies")]
)
def test_a_useless_index_is_refused(tmp_path, text, words):
    (tmp_path / "Packages").write_text(text)
    assert words in run(tmp_path / "Packages", status=1).stderr
