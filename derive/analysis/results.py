"""What `solve` returns."""

from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, Literal


@dataclass(frozen=True)
class Mode:
    """The three speeds are floats or, for reference answers, `Decimal`s with every digit right."""

    index: int
    rad_s: float | Decimal
    hz: float | Decimal
    rpm: float | Decimal
    plane: Literal["x", "y"] | None = None
    whirl: str | None = None


@dataclass(frozen=True)
class Solution:
    modes: tuple[Mode, ...]
    rigid_body_modes: int  # per plane; the larger number where the planes differ
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of `derive solve`."""
        modes = [
            {key: str(value) if isinstance(value, Decimal) else value for key, value in asdict(mode).items()}
            for mode in self.modes
        ]
        return {"rigid_body_modes": self.rigid_body_modes, "modes": modes, "notes": list(self.notes)}
