"""A person's signature on a batch's results."""

import hashlib
from dataclasses import dataclass
from typing import Literal

Role = Literal["analyst", "reviewer"]
ROLES: tuple[Role, ...] = ("analyst", "reviewer")
"""In the order in which they sign."""


@dataclass(frozen=True, slots=True)
class Signature:
    """`value` is the Ed25519 signature, by `public_key`, of the first four fields. Both are in hex.

    `time` is UTC, such as 2026-01-05T08:00:00Z.
    """

    role: Role
    name: str
    time: str
    results_sha256: str
    public_key: str
    value: str

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.public_key)


def fingerprint(public_key: str) -> str:
    """What people compare to know a key: the first 128 bits of the SHA-256 of its hex digits."""
    digest = hashlib.sha256(public_key.encode()).hexdigest()
    return "-".join(digest[start : start + 4] for start in range(0, 32, 4))
