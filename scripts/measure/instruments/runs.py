"""What one run reported on one project, in a form that can be kept and joined with labels later."""
import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .command import Failure


def hash_order(keys: Iterable[str], salt: str = "") -> list[str]:
    """Each key once, in an order that is random but the same in every run."""
    return sorted(set(keys), key=lambda key: hashlib.sha256((salt + key).encode()).digest())


@dataclass(frozen=True)
class Run:
    """A finding is given by its key, 'FILE:LINE RULE', which several findings may share."""
    lines: int
    confirmed: list[str]
    # None if the run did not ask for possible findings.
    possible: list[str] | None
    # The keys that were drawn for labelling.
    sampled: list[str] = field(default_factory=list)
    # The places that a possible finding lists as like its own.
    alike: list[str] = field(default_factory=list)

    def confidence(self, key: str) -> str | None:
        if key in self.confirmed:
            return "confirmed"
        return "possible" if key in (self.possible or ()) or key in self.alike else None

    def sample(self, size: int) -> list[str]:
        """Confirmed findings, filled up with possible ones, and shuffled so that the order tells nothing."""
        only_possible = set(self.possible or ()) - set(self.confirmed)
        return hash_order((hash_order(self.confirmed) + hash_order(only_possible))[:size], "mixed ")

    def as_json(self) -> str:
        return json.dumps(asdict(self), indent=1) + "\n"

    @staticmethod
    def read(file: Path) -> "Run":
        try:
            return Run(**json.loads(file.read_text()))
        except FileNotFoundError as error:
            raise Failure(f"there is no record {file}; a run with --wave, --sample or --record makes one") from error
        except (ValueError, TypeError) as error:
            raise Failure(f"{file} is no record of a run: {error}") from error
