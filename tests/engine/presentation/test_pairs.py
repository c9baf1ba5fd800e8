from dataclasses import replace

from engine.presentation.pairs import pair_detail_table, pairs_table, response_pairs_table
from tests.lopsided import lopsided
from tests.studies import rows_of


def test_each_mean_stands_under_its_own_group_whichever_way_a_pair_is_chosen():
    result = lopsided()
    table = pair_detail_table(result, result.overall, 1, 0)
    assert sorted(rows_of(table, "Response", "Alder", "Birch", "Clearly better")) == [
        ("Cost", "20.0", "30.0", "Alder"),
        ("Protein", "13.00", "14.00", "Birch"),
        ("Yield", "9.00", "7.00", "Alder"),
    ]


def test_a_win_by_the_later_group_is_given_to_it():
    result = lopsided()
    upset = replace(result.overall, basis=result.overall.basis.T)
    assert set(rows_of(pairs_table(result, upset), "Verdict")) == {("Second is better",)}


def test_the_small_p_of_a_response_is_on_the_side_of_the_better_group():
    table = response_pairs_table(lopsided().overall)
    rows = {tuple(row[:3]): dict(zip(table.headers, row, strict=True)) for row in table.rows}
    for response, better, worse in (("Yield", "first", "second"), ("Protein", "second", "first")):
        row = rows[response, "Alder", "Birch"]
        for kind in ("Raw", "Adjusted"):
            assert row[f"{kind} p: {better} better"] < 0.01 < 0.9 < row[f"{kind} p: {worse} better"]
