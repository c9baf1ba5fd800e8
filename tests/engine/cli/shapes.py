"""One small simulated table, in each layout."""

import csv
import io

GROUPS = ["Crème", "Müsli", "Oat"]
GLOSS = [31.5, 32.5, 30.25, 36.5, 35.5, 38.25, 42.5, 44.5, 45.25]
COST = [5.5, 6.25, 5.1, 6.7, 8.3, 7.2, 6.2, 5.8, 3.5]
TIDY = {"Product": [g for g in GROUPS for _ in range(3)], "Gloss": GLOSS, "Cost": COST}
UNITS = [[f"S{at}", g, at % 3 + 1, y, z] for at, (g, y, z) in enumerate(zip(*TIDY.values(), strict=True))]
OWN = [slice(at, at + 3) for at in (0, 3, 6)]
BOTH = "--group Product --higher Gloss --lower Cost"
SHAPES = {
    "long": [["Sample", "Product", "Rep", "Trait", "Value"]]
    + [[*unit[:3], name, unit[at]] for at, name in ((3, "Gloss"), (4, "Cost")) for unit in UNITS],
    "groups-across": [GROUPS, *zip(*(GLOSS[own] for own in OWN), strict=True)],
    "replicates-across": [["Product", *(f"{name} R{n}" for name in ("Gloss", "Cost") for n in "123")]]
    + [[group, *GLOSS[own], *COST[own]] for group, own in zip(GROUPS, OWN, strict=True)],
    "transposed": list(zip(["Sample", "Product", "Rep", "Gloss", "Cost"], *UNITS, strict=True)),
}
SHEETS = {
    group: [["Gloss", "Cost"], *zip(GLOSS[own], COST[own], strict=True)]
    for group, own in zip(GROUPS, OWN, strict=True)
}


def text(rows, delimiter=",", decimal="."):
    stream = io.StringIO()
    written = ([str(c).replace(".", decimal) if isinstance(c, float) else c for c in row] for row in rows)
    csv.writer(stream, delimiter=delimiter).writerows(written)
    return stream.getvalue()
