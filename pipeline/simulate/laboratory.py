"""The laboratory that the simulated batches' reports name."""

from pathlib import Path


def write_laboratory(folder: Path) -> None:
    text = "name: {en: Simulated laboratory, zh: 模拟实验室}\n"
    (folder / "laboratory.yaml").write_text(text, encoding="utf-8")
