"""Which graphs are updates of which, and so keep their ids. It keeps no graph alive."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field


@dataclass(eq=False)
class _Branch:
    """A chain of updates. A second update of one of its graphs starts another."""

    origin: Version | None = None
    last_step: int = 0
    lock: threading.Lock = field(default_factory=threading.Lock)


@dataclass(frozen=True)
class Version:
    branch: _Branch = field(default_factory=_Branch)
    step: int = 0

    def updated(self) -> Version:
        with self.branch.lock:
            if self.step < self.branch.last_step:
                return Version(_Branch(self))
            self.branch.last_step += 1
            return Version(self.branch, self.step + 1)

    def follows(self, earlier: Version) -> bool:
        """Whether it is that version, or came from it by updates."""
        version: Version | None = self
        while version and version.branch is not earlier.branch:
            version = version.branch.origin
        return version is not None and version.step >= earlier.step
