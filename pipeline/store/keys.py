"""People's signing keys: a file for each, with the private part encrypted by a passphrase."""

import json
import os
import re
import unicodedata
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import of_text
from pipeline.messages import message
from pipeline.store.folder import locked, write_whole
from pipeline.store.signatures import person

FORMAT = 1
"""Ed25519, under AES-256-GCM with a key from scrypt (N = 2¹⁷, r = 8, p = 1)."""

SHORTEST_PASSPHRASE = 8
_COST = 2**17
_NONCE = bytes(12)  # each salt gives a key that encrypts only once


@dataclass(frozen=True, slots=True)
class StoredKey:
    """Bytes are in hex."""

    format: int
    name: str
    public_key: str
    salt: str
    encrypted_key: str


@dataclass(frozen=True, slots=True)
class Signer:
    name: str
    public_key: str
    sign: Callable[[bytes], str]


class Keys:
    """The keys in `folder`: by default that of TOXPEAK_KEYS, else `.toxpeak/keys` in the home folder."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = Path(
            folder or os.environ.get("TOXPEAK_KEYS") or Path.home() / ".toxpeak/keys"
        )

    def of(self, name: str) -> StoredKey | None:
        path = self._path(name)
        if not path.is_file():
            return None
        key = _read(path)
        if key is None or person(key.name) != person(name):
            raise InputError(
                message("{path}: this key is damaged. Restore it from a backup.", path=path)
            )
        return key

    def every(self) -> list[StoredKey]:
        """Also those that no longer sign, since their files were renamed or put in a subfolder."""
        paths = (path for path in sorted(self.folder.rglob("*.json")) if path.is_file())
        return [key for path in paths if (key := _read(path))]

    def create(self, name: str, passphrase: str) -> StoredKey:
        from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        if not person(name):
            raise InputError(message("A key needs your name. Fill it in."))
        if len(passphrase) < SHORTEST_PASSPHRASE:
            raise InputError(
                message(
                    "A passphrase needs at least {count} characters.", count=SHORTEST_PASSPHRASE
                )
            )
        private, salt = Ed25519PrivateKey.generate(), os.urandom(16)
        public = private.public_key().public_bytes_raw().hex()
        cipher = AESGCM(_derived(passphrase, salt))
        encrypted = cipher.encrypt(_NONCE, private.private_bytes_raw(), _label(name, public))
        key = StoredKey(FORMAT, name, public, salt.hex(), encrypted.hex())
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with locked(self.folder, wait_s=5):
            if self._path(name).exists():
                raise InputError(
                    message("{name} has a key already: {path}", name=name, path=self._path(name))
                )
            text = json.dumps(asdict(key), ensure_ascii=False, indent=1)
            write_whole(self._path(name), f"{text}\n".encode())
        return key

    def unlock(self, name: str, passphrase: str) -> Signer:
        from cryptography.exceptions import InvalidTag
        from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        if (key := self.of(name)) is None:
            raise InputError(
                message(
                    '{folder}: there is no key for "{name}". Check the name, or create a key.',
                    folder=self.folder,
                    name=name,
                )
            )
        cipher = AESGCM(_derived(passphrase, bytes.fromhex(key.salt)))
        try:
            label = _label(key.name, key.public_key)
            secret = cipher.decrypt(_NONCE, bytes.fromhex(key.encrypted_key), label)
        except InvalidTag:
            raise InputError(
                message(
                    "That is not the passphrase of {name}'s key. Try again. If it is lost, move "
                    "{path} into a subfolder, and sign again to make a new key.",
                    name=key.name,
                    path=self._path(name),
                )
            ) from None
        private = Ed25519PrivateKey.from_private_bytes(secret)
        return Signer(key.name, key.public_key, lambda data: private.sign(data).hex())

    def _path(self, name: str) -> Path:
        plain = re.sub(r"\W", "", person(name))[:40]
        return self.folder / f"{plain}-{of_text(person(name))[:8]}.json"


def _read(path: Path) -> StoredKey | None:
    """None if the file holds no key."""
    try:
        data = json.loads(path.read_bytes())
        if "encrypted_key" in data and data["format"] > FORMAT:
            raise InputError(
                message("{path}: it is from a later toxpeak. Install that one.", path=path)
            )
        key = StoredKey(**data)
        bytes.fromhex(key.public_key + key.salt + key.encrypted_key)
    except (ValueError, TypeError, KeyError):
        return None
    return key if isinstance(key.name, str) else None


def _label(name: str, public_key: str) -> bytes:
    """It is authenticated with the key, so that a key cannot be given another's name."""
    return json.dumps([name, public_key]).encode()


def _derived(passphrase: str, salt: bytes) -> bytes:
    from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

    # A Chinese input method may type the same letters at full width.
    typed = unicodedata.normalize("NFKC", passphrase).encode("utf-8", "surrogatepass")
    return Scrypt(salt, length=32, n=_COST, r=8, p=1).derive(typed)
