"""Other laboratories' ways of integrating, taught on some injections and tried on the others."""

import pytest

from benchmarks.real_batches import load
from benchmarks.teaching import agreement_pct, first_third

pytestmark = pytest.mark.realdata


@pytest.mark.parametrize("pair", [(0, 1), (2, 5), (4, 6)])
def test_two_injections_teach_the_analysts_way_with_lipids(real_data, pair):
    before, after = agreement_pct(load(real_data / "batches" / "lipids-mrm"), pair)
    assert before < 85
    assert after >= 95


@pytest.mark.parametrize("name", ["aminoacids", "drugs", "cpeptide", "csf"])
@pytest.mark.parametrize("bounds", [True, False])
def test_the_first_third_does_the_rest_no_harm(real_data, name, bounds):
    real = load(real_data / "batches" / f"{name}-mrm")
    before, after = agreement_pct(real, first_third(real), bounds)
    assert after >= before


def test_the_noise_of_weak_peaks_is_not_learnt(real_data):
    real = load(real_data / "batches" / "cpeptide-mrm")
    for places in ((0, 1), range(8, 16)):
        before, after = agreement_pct(real, places, bounds=False)
        assert after >= before
