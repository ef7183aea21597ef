"""Every derivation that stands beside the theories, in the catalogue's order."""

from derive.jobs import asymmetric_study, lumped_studies, pulsating_study

STUDIES = (asymmetric_study.STUDY, *lumped_studies.STUDIES, pulsating_study.STUDY)
