from engine.presentation.margins import lead_sentence, weakness_sentence
from tests.studies import exactly, run


def test_a_narrow_weak_spot_could_be_chance():
    result = run(exactly(y0=[10, 5, 0], y1=[10, 10.1, 0]))
    assert weakness_sentence(result, result.overall, 0) == (
        "“A” is furthest behind on y1, in place 2 of 3: 10.00 against 10.10 for “B”, "
        "a gap that could be chance."
    )


def test_the_runner_up_is_a_group_that_meets_the_requirements():
    result = run(exactly(y0=[30, 20, 10], cost=[5, 50, 5]), requirements=("cost<=10",))
    text = lead_sentence(result, result.overall, 0)
    assert text.startswith("“A” leads the runner-up “C”")
    assert "y0 (30.00 against 10.00, +200%)" in text
