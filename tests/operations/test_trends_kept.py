"""`watch` keeps the trends current, and no fault of theirs reaches a batch."""

import pandas as pd

from pipeline.operations.inbox_trends import keep_trends
from pipeline.trends.update import update_trends


def test_a_fault_in_the_trends_fails_no_batch_and_is_made_up_for(toxpeak, lab):
    watch = ("watch", lab.inbox, "--out", lab.out, "--once", "--direct", "--settle", 0)
    lab.arrive("a")
    lab.out.mkdir()
    (lab.out / "baselines.yaml").write_text("mean: [", encoding="utf-8")
    done = toxpeak(*watch)
    assert (done.returncode, lab.status()["a"].state) == (0, "finished")
    assert "The trends were not updated" in done.stdout
    (lab.out / "baselines.yaml").unlink()
    lab.arrive("b", seed=1)
    assert toxpeak(*watch).returncode == 0
    assert set(pd.read_parquet(lab.out / "toxpeak-trends" / "results.parquet")["batch"]) == {*"ab"}


def test_with_no_new_batch_they_are_updated_hourly_also_after_a_fault(lab, clock):
    def broken():
        raise ZeroDivisionError

    lab.arrive("a")
    lab.look()
    (said,) = keep_trends(lab.out, broken, now=True)
    assert "ZeroDivisionError" in said
    assert keep_trends(lab.out, broken, now=False) == ()
    clock.now += 3601
    assert keep_trends(lab.out, lambda: update_trends(lab.out), now=False)
    assert (lab.out / "toxpeak-trends" / "trends.html").is_file()
