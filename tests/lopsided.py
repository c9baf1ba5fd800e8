"""A simulated trial whose answer is obvious, and whose means are exactly those given here."""

import numpy as np

from engine import analyse
from engine.reading import read_pasted
from engine.study import Response, Study
from tests.trials import as_csv

# Alder is best, though Birch has more protein; Dogwood is worst on everything.
MEANS = {
    "Birch": (7.0, 14.0, 30.0),
    "Dogwood": (4.0, 10.0, 50.0),
    "Alder": (9.0, 13.0, 20.0),
    "Check": (6.0, 11.0, 40.0),
}
RESPONSES = ("Yield", "Protein", "Cost")
OPTIONS = [
    "--group",
    "Variety",
    "--block",
    "Block",
    "--higher",
    "Yield",
    "Protein",
    "--lower",
    "Cost",
    "--weight",
    "Yield=3",
    "--control",
    "check",
    "--author",
    "Trials office",
]
STUDY = Study(
    "Variety",
    (Response("Yield", weight=3), Response("Protein"), Response("Cost", "lower")),
    ("Block",),
    control="check",
    author="Trials office",
)


def lopsided_csv(means=MEANS, blocks=9):
    noise = np.random.default_rng(4).normal(size=(len(means), blocks, 3)) * (0.3, 0.3, 1.5)
    noise += np.linspace(-1, 1, blocks)[:, None]
    noise = (noise - noise.mean(axis=1, keepdims=True)).round(6)
    rows = [
        [name, block + 1, *(np.add(mean, noise[at, block])).round(6).tolist()]
        for at, (name, mean) in enumerate(means.items())
        for block in range(blocks)
    ]
    return as_csv([["Variety", "Block", *RESPONSES], *rows])


def lopsided(study=STUDY, **options):
    return analyse(read_pasted(lopsided_csv(**options)).table, study, threads=1)
