"""The programs of docs/retrieval.md."""

import subprocess
import sys

import numpy as np
import pandas as pd


def run(root, name, *arguments, cwd):
    command = [sys.executable, "-W", "error", root / "examples" / name, *arguments]
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_retrieval_reaches_a_later_passage_without_a_term_of_the_question(root, tmp_path):
    texts = {
        "a": "Bread needs flour.",
        "b": "It was Curie who found radium.\n\nFlour is ground wheat.",
        "c": "Curie was born in Warsaw.",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    printed = run(root, "retrieval.py", "Whose was radium?", *texts, cwd=tmp_path)
    first, second, third = (part.splitlines()[1:] for part in printed.split("After")[1:])
    assert first == ["  no passage has a term of the question"]
    assert [line.split()[1] for line in second] == ["b#1"]
    assert [line.split()[1] for line in third] == ["b#1", "c#1"]


def test_recommendations_are_unseen_items_of_the_users_own_taste(root, tmp_path):
    random = np.random.default_rng(1)
    rows = [
        (user, user % 4 * 25 + item, 5)
        for user in range(80)
        for item in random.choice(25, 15, replace=False)
    ]
    rows += [(0, 99, 1), (80, 3, 5)]  # user 80 has no rating but the one that is held out
    log = pd.DataFrame(rows, columns=["userId", "movieId", "rating"])
    log.to_csv(tmp_path / "log.csv", index=False)
    printed = run(root, "recommend.py", "log.csv", "out.csv", cwd=tmp_path)
    # Ten of the eleven unseen items of a taste are listed; of all items it would be 10 of 86.
    assert min(float(line.split()[-1]) for line in printed.splitlines()) > 0.7
    out = pd.read_csv(tmp_path / "out.csv").query("0 < query < 80")
    assert len(out) == 790 and (out["node"] // 25 == out["query"] % 4).all()
    assert out.merge(log, left_on=["query", "node"], right_on=["userId", "movieId"]).empty
