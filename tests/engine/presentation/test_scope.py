"""What an answer across sites says that it holds for."""

import numpy as np

from engine.presentation.sections.across import across_section
from engine.presentation.sections.answer import MOST_WORDS, brief_answer, word_count
from engine.presentation.sections.details import ranking_table
from engine.presentation.sections.means import means_table
from engine.study import Response
from tests.reader import answer_of
from tests.studies import labels, layout, note_text, run


def sites():
    columns, random = layout(g=3, site=6, plot=2), np.random.default_rng(0)
    y0, y1 = 50 + 5 * columns["site"] + random.normal(size=(2, 36))
    return columns | {"g": labels(columns["g"]), "y0": y0, "y1": np.where(columns["site"] < 4, y1, np.nan)}


def test_limits_the_cv_and_a_response_at_few_sites_claim_no_more_than_they_rest_on():
    result = run(sites(), across=("site",), requirements=("y0>=55",))
    assert answer_of(result).line.endswith("like these 6. Limits are judged for these only.")
    assert "CV % is that of the means for each site" in means_table(result, result.overall).caption
    assert note_text(result, "partly-measured").endswith("the 6 levels of site: “y1” 4.")


def test_asked_for_no_worse_no_group_is_one_to_keep():
    result = run(sites(), Response("y0", scale=0.01), across=("site",), control="A", goal="no-worse")
    assert (len(result.overall.chances.keep), set(result.overall.estimates.no_worse)) == (3, {"", "unsure"})
    figures = [ranking_table(result, result.overall), *across_section(result, result.overall).figures]
    assert not any(getattr(each, "strong", ()) or "to keep" in each.caption for each in figures)
    assert "Chance of being the best" not in [each.header for each in figures[0].columns]


def test_a_long_answer_still_says_where_the_slip_is():
    columns = sites()
    columns["y0"][14] *= 10
    columns["g"] = np.char.add(columns["g"], " from the old station")
    result = run(columns, across=("site",), control=columns["g"][0], requirements=("y0>=5",))
    answer, (caution, *_) = brief_answer(result, result.overall)
    assert "in row 15" in caution.text
    assert word_count(answer, [caution]) <= MOST_WORDS
