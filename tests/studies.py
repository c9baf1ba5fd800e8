"""Small simulated tables, and short ways to ask about them."""

import itertools

import numpy as np

from engine.analysis import analyse
from engine.study import Response, Settings, Study
from engine.table import Column, Kind, Table

LEVELS = ("bad", "poor", "fair", "good", "best")


def table_of(**columns):
    """Numbers become numbers, and texts are read as a file's would be."""
    return Table(tuple(_column(name, values) for name, values in columns.items()))


def _column(name, values):
    if isinstance(values, Column):
        return values.renamed(name)
    values = np.asarray(values)
    if values.dtype.kind in "fiub":
        return Column.from_numbers(name, values)
    return Column.from_texts(name, values.tolist())


def rating(positions, levels=LEVELS):
    """An ordered column from positions that start at 0; NaN is a gap."""
    texts = ["" if np.isnan(at) else levels[int(at)] for at in positions]
    return Column.from_texts("rating", texts).as_kind(Kind.ORDERED, levels)


def labels(codes):
    return np.array(list("ABCDEFGHIJKL"))[codes]


def layout(**counts):
    """Every combination of the factors' codes, once."""
    return dict(zip(counts, np.array(list(itertools.product(*map(range, counts.values())))).T, strict=True))


def with_gaps(values, share, rng):
    return np.where(rng.random(np.shape(values)) < share, np.nan, values)


def one_way(means, replicates, responses=1, seed=0, sd=1.0):
    """Columns g (A, B...) and y0, y1...: normal, around a mean for each group, or each group and response."""
    group = np.repeat(np.arange(len(means)), replicates)
    noise = np.random.default_rng(seed).normal(size=(len(group), responses))
    values = np.reshape(means, (len(means), -1))[group] + noise * np.broadcast_to(sd, len(means))[group, None]
    return {"g": labels(group)} | {f"y{at}": column for at, column in enumerate(values.T)}


def study_of(*responses, **options):
    """The group is g. A response may be just its name, and settings mix with the study's own fields."""
    settings = {name: options.pop(name) for name in list(options) if hasattr(Settings, name)}
    responses = tuple(Response(each) if isinstance(each, str) else each for each in responses)
    return Study(options.pop("group", "g"), responses, settings=Settings(**settings), **options)


def run(columns, *responses, **options):
    """Without responses, every column that starts with y."""
    responses = responses or [name for name in columns if name.startswith("y")]
    return analyse(table_of(**columns), study_of(*responses, **options), threads=1)


def classic_study_of(*responses, **options):
    return study_of(*responses, **{"strategy": "classic"} | options)


def run_classic(columns, *responses, **options):
    return run(columns, *responses, **{"strategy": "classic"} | options)


def by_name(ranking, values):
    """An array or matrix of a ranking, with its groups in alphabetical order."""
    order = np.argsort(ranking.order)
    return np.asarray(values)[np.ix_(*[order] * np.ndim(values))]


def ranks_of(ranking):
    return dict(zip(ranking.order, ranking.rank.tolist(), strict=True))


def note_text(result, code):
    """Empty if there is no such note."""
    return " ".join(note.text for note in result.notes if note.code == code)


def exactly(replicates=8, spread=0.5, **means):
    """Columns g (A, B...) and one for each list of the groups' means, which the values have exactly."""
    size, random = len(next(iter(means.values()))), np.random.default_rng(0)
    columns = {"g": labels(np.repeat(np.arange(size), replicates))}
    for name, each in means.items():
        noise = random.permuted(np.tile(np.linspace(-spread, spread, replicates), (size, 1)), axis=1)
        columns[name] = np.repeat(each, replicates) + noise.ravel()
    return columns


def rows_of(table, *headers):
    """Those columns of a table of results, as they are written."""
    return [tuple(row[table.headers.index(header)] for header in headers) for row in table.texts()]


def two_sites():
    """A is clearly best in the north, and B in the south; C is second in both, and best overall."""
    north, south = exactly(y0=[10, 0, 8]), exactly(y0=[0, 10, 8])
    columns = {name: np.append(north[name], south[name]) for name in north}
    return columns | {"site": np.repeat(["North", "South"], len(north["g"]))}
