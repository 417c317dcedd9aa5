"""What a sheet leaves unused or open is said on the console."""

from tests.bench import controls, sample


def test_unused_columns_and_doubts_are_printed(toxpeak, bench, tmp_path):
    table = bench.write_with_peaks([*controls(), sample(900, 360, dilution=0.1, Vial=7)])
    said = toxpeak("run", bench.folder, "--peaks", table, "--direct", "--out", tmp_path / "out")
    assert "Columns of the sheet that were not used: Vial." in said.stdout
    assert "may mean 1:10" in said.stdout
