from engine.presentation.ranked import main_responses, ranking_csv, ranking_sheet
from tests.studies import exactly, rows_of, run


def test_groups_that_cannot_be_told_apart_have_a_best_and_a_worst_rank():
    result = run(exactly(y0=[10.1, 10, 0]))
    for table in (ranking_sheet(result.overall), ranking_csv(result)):
        assert rows_of(table, "Group", "Best rank", "Worst rank") == [
            ("A", "1", "2"),
            ("B", "1", "2"),
            ("C", "3", "3"),
        ]


def test_the_main_responses_are_those_that_move_the_scores_most_in_the_order_of_the_study():
    result = run(exactly(y0=[5, 5], y1=[5.5, 5], y2=[5.1, 5], y3=[9, 5]))
    assert [each.name for each in main_responses(result, result.overall, 2)] == ["y1", "y3"]
