"""Scores, ranks and ranges from an independent implementation, and every public data set."""

import json
import shlex

import pandas as pd
import pytest

from engine import result_record
from main import main
from tests.shared_files import shared_file
from tests.studies import run

OPTIONS = {
    "alpha": "--group gen --block rep block --higher yield",
    "corn": "--group gen --across loc --higher yield --lower rootlodge stalklodge moisture",
    "eelworms": "--group fumigant --cross dose --block block --covariate initial --lower final "
    "--higher grain --transform final=log",
    "ham": "--group Product --block Consumer --higher Informed.liking",
    "maize": "--group gen --across loc year --block rep --higher yield",
    "oats": "--group nitro --block block gen --higher yield",
    "sorghum": "--group gen --across env --block rep --higher yield",
    "soybean": "--group gen --across loc year --higher yield protein oil --lower lodging --show height",
    "televisions": "--group TVset --across Assessor --block Picture Repeat --higher Colourbalance Sharpness",
    "carrots": "--group Product --block Consumer --higher Preference Sweetness Crisp --lower Bitter",
    "cars93": "--group Type --higher MPG.city Horsepower Passengers Rear.seat.room --lower Price Turn.circle",
    "chicks_long": "--group Diet --subject Chick --time Time --higher weight",
    "chocolate": "--group Product --block Panelist Session --higher MilkA MilkF Caramel Vanilla Sweetness "
    "--lower Bitterness Astringency Acidity",
    "mayonnaise": "--group oil.type --subject sample",
    "nutrimouse": "--group diet --stratum genotype",
    "orchard": "--group treatment --block rowpos colpos --lower decrease",
    "penguins": "--group species --stratum sex --higher bill_length_mm flipper_length_mm body_mass_g",
    "pine": "--group spacing --block row col thinning --higher volume growth",
    "pisa": "--group CNT --lower ST24Q01 ST24Q04 --higher ST24Q02",
    "rats": "--group trt --covariate wt0 --higher wt1 wt2 wt3 wt4 --curve W=wt1,wt2,wt3,wt4",
    "strawberry": "--group treatment --higher weight --lower bot fungi rating",
    "wheat": "--group gen --block year rep --higher yield BIO HID TKW",
    "yacon": "--group entry --stratum locality --block site replication dose --higher wfr roots FOS brix "
    "--domain Yield=wfr,roots --domain Sugar=FOS,brix",
}
# In order: the group, its score, its rank, and the ends of its range.
KNOWN = {
    "strawberry": "6 0.558 1 1 3, 8 0.232 1 1 3, 3 0.038 1 1 3, 9 -0.827 4 4 4",
    "chocolate": "choc3 1.045 1 1 1, choc6 0.088 2 2 3, choc5 -0.045 3 2 4, choc2 -0.162 4 3 5, "
    "choc4 -0.237 5 4 5, choc1 -0.690 6 6 6",
    "wheat": "G7 0.450 1 1 3, G5 0.409 2 1 4, G6 0.337 2 1 4, G4 0.185 4 2 5, G3 -0.021 5 4 5, "
    "G2 -0.376 6 6 6, G1 -0.982 7 7 7",
    "cars93": "Small 0.262 1 1 2, Van 0.195 2 1 4, Large 0.072 3 2 4, Compact 0.031 3 2 4, "
    "Midsize -0.136 5 5 5, Sporty -0.423 6 6 6",
}


@pytest.fixture
def rank(capsys):
    def run(file, options):
        assert main(["rank", str(shared_file(file)), *shlex.split(options), "--out", "-"]) == 0
        record = json.loads(capsys.readouterr().out)
        assert record["settings"]["strategy"] == "joint"
        return record

    return run


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", KNOWN)
def test_known_scores_ranks_and_ranges(rank, name, seed):
    found = rank(f"data/{name}.csv", f"{OPTIONS[name]} --seed {seed}")["overall"]
    rows = [
        (g, f"{found['score'][g]:.3f}", found["rank"][g], *found["rank_range"][g]) for g in found["order"]
    ]
    assert ", ".join(" ".join(map(str, row)) for row in rows) == KNOWN[name]
    assert any(note["code"] == "score-decides" for note in found["notes"]) == (name in ("wheat", "cars93"))


def test_varieties(rank):
    options = (
        '--group Variety --block Rep --higher "Yield t/ha" "Protein %" "Test weight" '
        '--lower "Lodging %" "Rust score" "Days to heading"'
    )
    found = rank("studies/varieties.csv", options)["overall"]
    scores = {name: round(found["score"][name], 3) for name in (*found["order"][:3], "Check")}
    assert scores == {"L23": 1.303, "L15": 0.870, "L13": 0.862, "Check": -0.249}
    assert found["shortlist"] == ["L23", "L15", "L13"]


def test_unreplicated_entries_beside_checks(rank):
    options = "--group Entry --block Block --higher Yield Protein --permutations 999"
    found = rank("studies/augmented.csv", options)["overall"]
    assert (found["order"][0], found["rank"]["N042"], round(found["score"]["N042"], 3)) == ("N042", 1, 4.469)


def test_one_noisy_group_hides_no_other_difference(rank):
    record = rank("faults/noisy_group.csv", "--group Trt --higher Y")
    assert record["overall"]["beats"] == {"Wild": [], "R": ["Q", "P"], "Q": ["P"], "P": []}
    assert any("“Y”" in note["text"] and "“Wild”" in note["text"] for note in record["notes"])


def test_counts_over_three_orders_of_magnitude(rank):
    count = "Count (CFU/g)"
    options = f'--group Formula --lower "{count}" --require "{count}<=1000" --below-limit half'
    plain = rank("faults/paint.csv", options)
    offers = [
        note for note in plain["notes"] + plain["overall"]["notes"] if note["code"] == "needs-transform"
    ]
    assert {note["remedy"]["value"] for note in offers} == {f"{count}=log"}
    found = rank("faults/paint.csv", f'{options} --transform "{count}=log"')["overall"]
    assert found["meets"][f"{count}<=1000"]["F2"] == "yes"
    assert [set(found["beats"][low]) for low in ("F2", "F4", "F6")] == [{"F1", "F3", "F5"}] * 3


@pytest.mark.parametrize(("transforms", "is_in_range"), [("", False), ("--transform weeds=log", True)])
def test_weeds_below_zero_come_with_a_note_and_logarithms_cure_them(rank, transforms, is_in_range):
    record = rank("data/eelworms.csv", f"{OPTIONS['eelworms']} --lower weeds {transforms}")
    lowest = min(each["mean"] for each in record["overall"]["means"]["weeds"].values())
    assert (lowest >= 0) == is_in_range
    assert any(note["code"] == "outside-range" for note in record["notes"]) != is_in_range


def pairs_apart(record, *responses):
    return sum(
        len(losers) for name in responses for losers in record["overall"]["response_beats"][name].values()
    )


def test_the_pairs_that_differ_in_the_soybean_trial(rank):
    traits = ["yield", "height", "lodging", "size", "protein", "oil"]
    record = rank("data/soybean.csv", f"--group gen --block env --higher {' '.join(traits)}")
    assert pairs_apart(record, *traits) == pytest.approx(3350, rel=0.03)


def test_the_pairs_that_differ_in_corns_moisture_at_the_five_sites_without_gaps():
    traits = ["yield", "rootlodge", "stalklodge", "moisture"]
    frame = pd.read_csv(shared_file("data/corn.csv")).dropna(subset=traits)
    result = run(
        dict(frame.rename(columns={"gen": "g"}).items()), *traits, blocks=("loc",), permutations=10_000
    )
    assert pairs_apart(result_record(result), "moisture") == pytest.approx(237, rel=0.06)


def test_every_public_data_set_has_options():
    assert {path.stem for path in shared_file("data").glob("*.csv")} == set(OPTIONS)


@pytest.mark.parametrize("name", sorted(OPTIONS.keys() - KNOWN))
def test_ranks_follow_the_scores(rank, name):
    record = rank(f"data/{name}.csv", f"{OPTIONS[name]} --permutations 499")
    for found in (record["overall"], *record["strata"].values(), *record["domains"].values()):
        ranks, scores = ([found[key][group] for group in found["order"]] for key in ("rank", "score"))
        assert ranks == sorted(ranks)
        assert scores == sorted(scores, reverse=True)
        for group, (best, worst) in found["rank_range"].items():
            assert best <= found["rank"][group] <= worst
            assert all(found["rank"][group] < found["rank"][loser] for loser in found["beats"][group])
