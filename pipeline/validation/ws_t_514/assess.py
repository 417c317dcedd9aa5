"""One analyte under WS/T 514."""

from collections.abc import Mapping, Sequence

from pipeline.validation.findings import Findings
from pipeline.validation.records import Record
from pipeline.validation.study import CapabilityStudy
from pipeline.validation.ws_t_514 import claims, detection, lots, quantitation


def assess(study: CapabilityStudy, data: Mapping[str, Sequence[Record]]) -> list[Findings]:
    """`data` holds the analyte's records for each of the study's experiments."""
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
        lots.flag_outliers(found, data[found.experiment] if found.experiment != "probit" else ())
    return made


def _detection(study: CapabilityStudy, data: Mapping[str, Sequence[Record]]) -> list[Findings]:
    options, made = study.experiments, []
    if options.lob_lod:
        made.append(detection.lob_lod(data["lob_lod"], options.lob_lod, study))
    if profile := options.precision_profile:
        lob = made[0].final("lob") if made and profile.lob is None else profile.lob
        made.append(
            detection.precision_profile(data["precision_profile"], profile, lob, study.beta)
        )
    if options.probit:
        made.append(detection.probit(data["probit"], options.probit, study))
    return made
