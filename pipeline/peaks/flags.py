"""What an analyst should know of each row's peak, or of the place where it has none."""

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.noise import Noise
from pipeline.peaks.obscured import gapped_rows, noisy_rows, obscured_rows
from pipeline.peaks.outline import Outline
from pipeline.peaks.rows import Mask
from pipeline.peaks.scene import Scene
from pipeline.peaks.shape import Shape

OF_OWN_SHAPE = {"narrow", "broad", "hump"}
"""These say nothing of an ion that has no maximum of its own."""

OF_THE_PICK = OF_OWN_SHAPE | {"ambiguous", "obscured", "noisy", "ragged", "weak_on_curve"}
"""An analyst who sets the bounds has settled these."""

_FEW_POINTS, _FEW_TO_A_WIDTH = 7, 1.8
_SPIKE_WIDTHS, _SPIKE_POINTS = 0.4, 3.5
_BROAD, _HUMP, _OVERLOAD = 1.7, 2.5, 3
_BURIED, _SPIKE_SHARE, _RAGGED = 5, 0.05, 0.5


def flags_by_row(
    scene: Scene, edges: Outline, shape: Shape, noise: Noise
) -> tuple[list[list[str]], list[list[str]]]:
    """Those of a peak; and those of a quantifier that has none, if one could be hidden there."""
    frame, back = scene.frame, scene.back
    quantifier = np.zeros(len(frame.size), dtype=bool)
    quantifier[[subject.rows.start for subject in scene.subjects]] = True
    gap = gapped_rows(frame, frame.time_of(edges.apex))
    hiding = {
        "obscured": quantifier & obscured_rows(scene),
        "noisy": quantifier & noisy_rows(scene, noise),
    }
    buried = shape.height < _BURIED * noise.peak_to_peak
    saturation = scene.by_row([s.settings.saturation or np.inf for s in scene.subjects])
    usual = scene.by_row([s.expected.breadth or np.inf for s in scene.subjects])
    heights = scene.by_row([s.expected.height or 0 for s in scene.subjects])
    # Overload widens a large peak only.
    hump = (shape.breadth >= _HUMP * usual) & (shape.height <= _OVERLOAD * heights)
    spike_like = np.minimum(_SPIKE_WIDTHS * frame.width, _SPIKE_POINTS * frame.interval)
    of_peaks = {
        "saturated": shape.flat_topped | (shape.top >= saturation),
        **{flag: mask & buried for flag, mask in hiding.items()},
        "ragged": rows.at(back.roughness, edges.apex) > _RAGGED * rows.at(back.height, edges.apex),
        "gap": gap,
        "glitch": np.abs(shape.spiked) > _SPIKE_SHARE * shape.area,
        "narrow": shape.breadth <= spike_like,
        "broad": (shape.breadth >= _BROAD * usual) & ~hump,
        "hump": hump,
        "truncated": shape.truncated,
        "fused": edges.fused,
        "skimmed": edges.skimmed,
        "uneven_baseline": edges.uneven,
        "weak_on_curve": quantifier & edges.uneven & buried,
        "few_points": (shape.points < _FEW_POINTS)
        | (shape.width < _FEW_TO_A_WIDTH * frame.interval),
        "sn_bound": noise.bound,
        "noise_estimated": ~noise.measured,
    }
    return _listed(of_peaks), _listed(hiding | {"gap": quantifier & gap})


def _listed(masks: dict[str, Mask]) -> list[list[str]]:
    table, names = np.column_stack([*masks.values()]), [*masks]
    flags: list[list[str]] = [[] for _ in range(len(table))]
    for row, number in np.argwhere(table).tolist():
        flags[row].append(names[number])
    return flags
