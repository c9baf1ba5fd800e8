"""Studies of the real data that are kept beside the checkout."""

import functools

from engine.analysis import analyse
from engine.reading import read_table
from engine.study import Response
from tests.shared_files import shared_file
from tests.studies import classic_study_of


def responses(higher="", lower="", **options):
    return [
        *(Response(name, **options) for name in higher.split()),
        *(Response(name, "lower", **options) for name in lower.split()),
    ]


STRAWBERRY = "strawberry", "treatment", responses("weight", "bot fungi rating")
CHOCOLATE = (
    "chocolate",
    "Product",
    responses("MilkA MilkF Caramel Vanilla Sweetness", "Bitterness Astringency Acidity"),
)
ORCHARD = "orchard", "treatment", responses(lower="decrease")


@functools.cache
def shared_table(name):
    return read_table(shared_file(f"data/{name}.csv"))


def analyse_shared(name, group, chosen, **options):
    return analyse(shared_table(name), classic_study_of(*chosen, group=group, **options))
