from unittest.mock import Mock

import numpy as np
import pytest

from genmesh_viewer.picture.picture import Scale
from genmesh_viewer.render.lettering import legend, text_width


@pytest.mark.parametrize("peak", [7.89e-4, 4.56e-3, 9.9e-15, 3.21e-5, 0.0669, 2.4e8])
@pytest.mark.parametrize("signed", [False, True])
def test_the_numbers_of_a_colour_bar_stand_well_apart(peak, signed):
    card = legend([Scale.of(-peak * signed, peak, "K_I")], 600, lambda *size: Mock())
    numbers = sorted((call.args[0], call.args[2]) for call in card.text.call_args_list[1:])
    starts, widths = np.transpose([(x, text_width(text, 11)) for x, text in numbers])
    assert len(numbers) > 2 and (np.diff(starts) - widths[:-1]).min() > 3 * text_width(" ", 11)
    assert not signed or len(numbers) % 2
