"""Every derivation that stands beside the theories, in the catalogue's order."""

from derive.jobs import asymmetric_study, lumped_studies

STUDIES = (asymmetric_study.STUDY, *lumped_studies.STUDIES)
