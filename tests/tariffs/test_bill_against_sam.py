"""Reference: PySAM Utilityrate5."""

import numpy as np
import pytest

from solar_core.profiles.clock import Calendar
from solar_core.tariffs.bill import bill_for_year
from tests.support import sam
from tests.support.random_tariffs import random_home, random_tariff


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("metering", sam.METERING_OPTIONS)
def test_random_tariffs_agree_within_fifty_cents_a_year(metering, seed):
    random = np.random.default_rng(seed)
    load, per_kw = random_home(random)
    solar = random.uniform(1, 6) * per_kw
    tariff, rates = random_tariff(random, metering)
    ours = [bill_for_year(tariff, Calendar(), load, supply).total.sum() for supply in (None, solar)]
    assert ours == pytest.approx(sam.yearly_bills(rates, load, solar), abs=0.5)
