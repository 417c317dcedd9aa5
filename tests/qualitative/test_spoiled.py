"""One thing at a time is spoiled in a sound batch. benchmarks/spoiled.py runs the same at length."""

import pytest

from benchmarks.sound_batches import DESIGNS
from benchmarks.spoiled import SPOILS, trial


@pytest.mark.parametrize("spoil", SPOILS)
def test_no_result_is_both_wrong_and_free_of_attention(spoil, tmp_path):
    trials = [
        pair for kind in DESIGNS for seed in range(4) for pair in trial(kind, spoil, seed, tmp_path)
    ]
    assert trials
    assert [result for outcome, result in trials if outcome == "WRONG"] == []


@pytest.mark.parametrize("kind", DESIGNS)
def test_a_batch_that_is_left_alone_is_right(kind, tmp_path):
    outcomes = {
        outcome for seed in range(5) for outcome, _ in trial(kind, "nothing", seed, tmp_path)
    }
    assert outcomes == {"right"}
