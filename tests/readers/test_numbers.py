import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from solar_core.readers.parsing.numbers import to_number


@given(st.text("0123456789.-,", max_size=20))
@example("")
@example("1.")
@example("9" * 16)
def test_a_bare_number_reads_as_it_does_in_quotes(cell):
    """The quotes take it past the shortcut."""
    np.testing.assert_equal(to_number(cell), to_number(f'"{cell}"'))
