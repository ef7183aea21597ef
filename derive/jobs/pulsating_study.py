"""The shaft under a pulsating axial force, with its kernel, its section of the catalogue and its check."""

from derive.analysis.hill_basis import FILE_NAME
from derive.emit.hill import hill_source
from derive.jobs.pulsating_check import TOLERANCES, pulsating_errors
from derive.jobs.study import Study
from derive.report.pulsating import pulsating_section

STUDY = Study(FILE_NAME, hill_source, pulsating_section, pulsating_errors, TOLERANCES)
