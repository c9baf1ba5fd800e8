import pytest

from engine.planning.directions import guess_direction
from engine.table import Column, Kind

NAMES = {
    "higher": "Yield t/ha; Protein %; Test weight; Overall liking; Rust resistance; Weed control; Shelf life "
    "(days); Days to mould; Survival time; Stain removal; Disease-free plants; WeightGain",
    "lower": "Lodging %; Rust score; Days to heading; Powdery mildew; Defects; No. of cracks; Off-flavour; "
    "Rancidity; Drying time (min); Cost per kg; Yield loss; Time to pain relief",
    None: "Gloss; pH; Sweetness; Weight; Height day 7; Height time 2; Weight loss; Selling price; Cut off; "
    "Insulin resistance; Yield reduction; Yield under rust; Non-marketable; No damage; Quality rank; Y",
}


@pytest.mark.parametrize("direction", NAMES)
def test_a_name_gives_a_direction_only_where_it_supports_one(direction):
    guesses = {
        name: guess_direction(Column.from_numbers(name, [1.5, 2])) for name in NAMES[direction].split("; ")
    }
    assert {name: each and each.direction for name, each in guesses.items()} == dict.fromkeys(
        guesses, direction
    )


@pytest.mark.parametrize(
    ("name", "levels", "expected"),
    [
        ("Look", "Poor<Fair<Good", "higher"),
        ("Look", "Good<Fair<Poor", "lower"),
        ("Rust", "Poor<Fair<Good", "higher"),
        ("Rust", "None<Slight<Severe", "lower"),
        ("Rust", "Severe<Slight<None", None),
        ("Rust", "9<5<1", None),
        ("The cost is fair", "Disagree<Agree", None),
        ("Salt", "Too weak<Just about right<Too strong", "target"),
    ],
)
def test_levels_say_more_than_a_name(name, levels, expected):
    guess = guess_direction(
        Column.from_texts(name, levels.split("<")).as_kind(Kind.ORDERED, levels.split("<"))
    )
    assert (guess and guess.direction) == expected
