"""Saves each block of docs/tutorial.md that has a title under that name, and runs the others."""

import csv
import re
from xml.etree import ElementTree

BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
RUNNERS = {"sh": ("sh", "-ec"), "python": ("python", "-c")}


def test_it_leads_to_its_figure(user, root):
    folder = user.home / "tutorial"
    folder.mkdir()
    for language, title, text in BLOCK.findall((root / "docs/tutorial.md").read_text()):
        if not title:
            print(printed := user.run(*RUNNERS[language], text, cwd=folder))
        elif title != "install":  # The user has done that.
            (folder / title).write_text(text)
    assert len((folder / "learner.py").read_text().splitlines()) <= 40
    assert re.search(r"\{'ann': .*, 'bob': .*\}", printed)
    (figure,) = folder.glob("figures/*.svg")
    words = " ".join(ElementTree.parse(figure).getroot().itertext())
    assert all(name in words for name in ("mine", "mmq-plus", "ippo"))
    runs = list(folder.glob("runs/*/mine*/*/evaluations.csv"))
    assert len(runs) == 3
    gains = []
    for run in runs:
        first, *_, last = csv.DictReader(run.read_text().splitlines())
        gains.append(float(last["mean_return"]) - float(first["mean_return"]))
    assert sum(gains) / len(gains) > 2
