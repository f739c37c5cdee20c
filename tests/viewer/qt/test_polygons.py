import numpy as np
import pytest

from driving import change, click, cut_facets, push, settle, shows_near, state
from genmesh_viewer.model.options import GAP
from genmesh_viewer.picture import palette
from polytopal import horseshoe

pytestmark = pytest.mark.small_window


def test_a_dented_polygon_is_cut_loose_and_gets_its_modes(open_window, qtbot):
    window = open_window(horseshoe())
    for point in ((0.32, 0.7), (0.5, 0.32), (0.68, 0.7)):
        click(window, point)
    assert cut_facets(window) == {(3, 4), (4, 5), (5, 6)}
    change(window, GAP, 1.0)
    # A fan from the horseshoe's first corner would fill the gap.
    assert shows_near(window, (1 / 3, 0.8), palette.PAPER, reach=0)
    push(window, "Modes")
    settle(window, qtbot)
    assert np.array_equal(state(window).results["modes"].value.values, [0, 0])
