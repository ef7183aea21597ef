"""The damped lumped rotors, each with its kernel, its section of the catalogue and its check."""

from derive.emit.lumped import flat_rotor_source, jeffcott_source
from derive.jobs import flat_rotor_check, jeffcott_check
from derive.jobs.study import Study
from derive.report.flat_rotor import flat_rotor_section
from derive.report.jeffcott import jeffcott_section

STUDIES = (
    Study(
        "jeffcott.py",
        jeffcott_source,
        jeffcott_section,
        jeffcott_check.jeffcott_errors,
        jeffcott_check.TOLERANCES,
    ),
    Study(
        "flat_rotor.py",
        flat_rotor_source,
        flat_rotor_section,
        flat_rotor_check.flat_rotor_errors,
        flat_rotor_check.TOLERANCES,
    ),
)
