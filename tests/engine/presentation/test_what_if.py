import re

import numpy as np
import pytest

from engine.presentation.what_if import robustness_sentence
from engine.study import Response
from tests.studies import exactly, run


def test_the_rival_under_other_weights_is_the_one_that_is_first_next_most_often():
    result = run(exactly(y0=[10, 5, 0], y1=[5, 9, 0]), Response("y0", scale=1), Response("y1", scale=1))
    text = robustness_sentence(result, result.overall, 0)
    own, rival = re.search(r"“A” scores highest in (\d+)% of weightings, and “B” in (\d+)%", text).groups()
    # A is first unless the weights differ by 5 to 4, and the log of their ratio is triangular.
    expected = 100 * (2 - np.log2(5 / 4)) ** 2 / 8
    assert [int(own), int(rival)] == pytest.approx([100 - expected, expected], abs=2)
