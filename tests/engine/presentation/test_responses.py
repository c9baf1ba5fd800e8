from engine.presentation import responses
from tests.studies import exactly, run


def test_the_adjusted_global_p_allows_for_the_other_responses():
    result = run(exactly(y0=[5.4, 5], y1=[5, 5], y2=[5, 5], y3=[5, 5]))
    table = responses.tests_table(result, result.overall)
    clearest = dict(zip(table.headers, table.rows[0], strict=True))
    assert clearest["Response"] == "y0"
    assert 2 * clearest["Global p"] < clearest["Adjusted global p"]
