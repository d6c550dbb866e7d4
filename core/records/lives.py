"""The lives of one item, as the fit takes them."""

from dataclasses import dataclass

from core.maths.arrays import Array


@dataclass(frozen=True)
class Lives:
    time: Array
    failed: Array
    entry: Array
    count: Array
    # The last age at which a failed unit was seen running: 0 if never, `time` if its failure is exact. None: all are.
    seen_running: Array | None = None

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def exposure(self) -> float:
        return float(self.count @ (self.time - self.entry))
