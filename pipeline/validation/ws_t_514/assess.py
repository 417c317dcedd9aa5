"""One analyte under WS/T 514."""

from dataclasses import replace

from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Data, column, distinct
from pipeline.validation.study import CapabilityStudy, experiments_of
from pipeline.validation.words import name_of
from pipeline.validation.ws_t_514 import claims, classical, detection, lots, quantitation

_STATED = Text(
    "{what}: {count}, as the study states; the table does not show it.",
    "{what}：{count}，依据验证方案的声明，数据表中未体现。",
)
_STATED_FOR = {"days": "day", "samples": "sample"}


def assess(study: CapabilityStudy, data: Data) -> list[Findings]:
    """`data` holds the analyte's records for each of the study's experiments."""
    experiments = experiments_of(study)
    data = {
        name: [replace(r, n=r.n or getattr(own, "replicates", None)) for r in data[name]]
        for name, own in experiments.items()
    }
    options, made = study.experiments, _detection(study, data)
    lod = max(filter(None, (found.final("lod") for found in made)), default=None)
    if options.loq_total_error:
        made.append(
            quantitation.by_total_error(data["loq_total_error"], options.loq_total_error, lod)
        )
    if options.loq_cv:
        made.append(quantitation.by_cv(data["loq_cv"], options.loq_cv, lod))
    if options.lob_claim:
        made.append(claims.lob_claim(data["lob_claim"], options.lob_claim))
    if options.lod_claim:
        claimed_lob = options.lob_claim.claim if options.lob_claim else None
        made.append(claims.lod_claim(data["lod_claim"], options.lod_claim, claimed_lob))
    if options.loq_claim:
        made.append(claims.loq_claim(data["loq_claim"], options.loq_claim))
    for found in made:
        records = data[found.experiment]
        if not found.listings:
            lots.list_results(found, records)
        if not column(records, "positives"):
            lots.flag_outliers(found, records)
        if not found.experiment.endswith("_claim"):
            found.refuse_copies("result", records, "lot")
        for option, name in _STATED_FOR.items():
            count = getattr(experiments[found.experiment], option, None)
            if count and not distinct(records, name):
                found.advice.append(_STATED.format(what=name_of(option), count=count))
    return made


def _detection(study: CapabilityStudy, data: Data) -> list[Findings]:
    options, made = study.experiments, []
    if options.lob_lod:
        made.append(classical.lob_lod(data["lob_lod"], options.lob_lod, study))
    if profile := options.precision_profile:
        lob = made[0].final("lob") if made and profile.lob is None else profile.lob
        made.append(
            detection.precision_profile(data["precision_profile"], profile, lob, study.beta)
        )
    if options.probit:
        made.append(detection.probit(data["probit"], options.probit, study))
    return made
