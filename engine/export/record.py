"""The JSON result, and the way back from it. docs/command-line.md describes the format."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.common.messages import Note
from engine.planning.units import Units
from engine.result import Marginal, Ranking, Result
from engine.study import Settings, Study

FORMAT = 1
Record = dict[str, Any]


def result_record(result: Result) -> Record:
    """The result as plain dictionaries, lists, numbers and texts, with None where there is no value."""
    return {
        "format": FORMAT,
        "version": result.version,
        "settings": asdict(result.settings),
        "strategy_reason": result.reason,
        "exact": result.is_exact,
        "smallest_adjusted_p": result.smallest_adjusted_p,
        "data_checksum": result.units.checksum(),
        "seconds": result.seconds,
        "overall": _ranking_record(result.overall),
        "strata": {name: _ranking_record(ranking) for name, ranking in result.strata.items()},
        "domains": {name: _ranking_record(ranking) for name, ranking in result.domains.items()},
        "notes": [_note_record(note) for note in result.notes],
    }


def result_json(result: Result) -> bytes:
    """ASCII, so that it reads the same in any encoding."""
    return json.dumps(result_record(result), allow_nan=False).encode() + b"\n"


def _ranking_record(ranking: Ranking) -> Record:
    order, responses = ranking.order, ranking.responses

    def by_group(values: np.ndarray) -> Record:
        return dict(zip(order, values.tolist(), strict=True))

    def by_pair(matrix: np.ndarray, above_only: bool = False) -> Record:
        pairs = {
            first: {
                order[h]: p if p == p else None
                for h, p in enumerate(row)
                if (h > j if above_only else h != j)
            }
            for j, (first, row) in enumerate(zip(order, matrix.tolist(), strict=True))
        }
        return {first: row for first, row in pairs.items() if row}

    def at_time(marginal: Marginal) -> Record:
        return {
            "p": by_pair(marginal.p),
            "adjusted_p": by_pair(marginal.adjusted),
            "global_p": _number(marginal.global_p),
            "global_adjusted_p": _number(marginal.global_adjusted),
        }

    iteration: Record = {}
    for (first, second), trace in ranking.traces.items():
        iteration.setdefault(first, {})[second] = trace
    return {
        "global_p": ranking.global_p,
        "order": list(order),
        "n": by_group(ranking.n),
        "rank": by_group(ranking.rank),
        "rank_range": by_group(ranking.rank_range),
        "letters": dict(zip(order, ranking.letters, strict=True)),
        "score_p": by_group(ranking.score_p),
        "wins": by_group(ranking.wins),
        "losses": by_group(ranking.losses),
        "beats": {
            name: [order[h] for h in np.flatnonzero(row)]
            for name, row in zip(order, ranking.beats, strict=True)
        },
        "pairwise_p": by_pair(ranking.pairwise_p),
        "adjusted_p": by_pair(ranking.adjusted_p, above_only=True),
        "difference_p": by_pair(ranking.win_p, above_only=True),
        "marginal_p": {name: by_pair(each.p) for name, each in responses.items()},
        "marginal_adjusted_p": {name: by_pair(each.adjusted) for name, each in responses.items()},
        "marginal_global_p": {name: _number(each.global_p) for name, each in responses.items()},
        "marginal_global_adjusted_p": {
            name: _number(each.global_adjusted) for name, each in responses.items()
        },
        "times": {
            name: {time: at_time(each) for time, each in times.items()}
            for name, times in ranking.times.items()
        },
        "iteration": iteration,
        "notes": [_note_record(note) for note in ranking.notes],
    }


def _note_record(note: Note) -> Record:
    return {"code": note.code, "text": note.text}


def _number(value: float) -> float | None:
    return value if value == value else None


def result_from_record(record: Record, study: Study, units: Units) -> Result:
    settings = Settings(**record["settings"])
    return Result(
        study,
        settings,
        record["strategy_reason"],
        record["exact"],
        record["smallest_adjusted_p"],
        units,
        _ranking(record["overall"], settings.alpha),
        {name: _ranking(each, settings.alpha) for name, each in record["strata"].items()},
        {name: _ranking(each, settings.alpha) for name, each in record["domains"].items()},
        tuple(Note(**note) for note in record["notes"]),
        record["seconds"],
        record["version"],
    )


def _ranking(record: Record, alpha: float) -> Ranking:
    order = tuple(record["order"])

    def by_group(key: str) -> np.ndarray:
        return np.array([record[key][name] for name in order])

    def by_pair(pairs: Record) -> np.ndarray:
        return np.array([[pairs.get(first, {}).get(second) for second in order] for first in order], float)

    def symmetric(key: str) -> np.ndarray:
        above = by_pair(record[key])
        return np.fmin(above, above.T)

    def marginal(p: Record, adjusted: Record, *overall: float | None) -> Marginal:
        return Marginal(by_pair(p), by_pair(adjusted), *np.array(overall, float).tolist())

    keys = ("p", "adjusted_p", "global_p", "global_adjusted_p")
    return Ranking(
        order=order,
        n=by_group("n"),
        rank=by_group("rank"),
        letters=tuple(record["letters"][name] for name in order),
        score_p=by_group("score_p"),
        global_p=float(record["global_p"]),
        pairwise_p=by_pair(record["pairwise_p"]),
        adjusted_p=symmetric("adjusted_p"),
        win_p=symmetric("difference_p"),
        beats=np.array([[second in record["beats"][first] for second in order] for first in order]),
        alpha=alpha,
        responses={
            name: marginal(*(record[f"marginal_{key}"][name] for key in keys))
            for name in record["marginal_p"]
        },
        times={
            name: {time: marginal(*(each[key] for key in keys)) for time, each in times.items()}
            for name, times in record["times"].items()
        },
        traces={
            (first, second): trace
            for first, row in record["iteration"].items()
            for second, trace in row.items()
        },
        notes=tuple(Note(**note) for note in record["notes"]),
    )
