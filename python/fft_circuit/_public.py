"""Everything that the package exports, other than its version."""

from ._circuit import Circuit, trace
from ._results import Campaign, Comparison, Diagnosis, Picture, Upsets

__all__ = ["Campaign", "Circuit", "Comparison", "Diagnosis", "Picture", "Upsets", "trace"]
