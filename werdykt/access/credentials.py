"""Making and checking tokens and passwords. Only their hashes are ever stored."""

import hashlib
import hmac
import secrets
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from werdykt.errors import RefusedError

KEY, SESSION = "wk_", "ws_"
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1000

# OWASP's least for argon2id. The library's 64 MB a log-in would strain a small server.
_PASSWORDS = PasswordHasher(time_cost=2, memory_cost=19_456, parallelism=1)


def new_token(prefix: str) -> str:
    return prefix + secrets.token_urlsafe(32)


def digest(token: str) -> str:
    """Keys and sessions are 256 random bits, so a fast hash is enough."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def hash_password(password: str) -> str:
    """Refuses one that is weak, or that no log-in form could send."""
    if len(password) < SHORTEST_PASSWORD:
        message = f"Choose a password of {SHORTEST_PASSWORD} characters or more."
        raise RefusedError(422, "weak_password", message)
    untypable = any(unicodedata.category(c) in ("Cc", "Cs") or c == "\ufffd" for c in password)
    if untypable or len(password) > LONGEST_PASSWORD:
        message = f"Choose a password of up to {LONGEST_PASSWORD} characters that can be typed."
        raise RefusedError(422, "bad_password", message)
    return _PASSWORDS.hash(password)


def matches(password_hash: str | None, password: str) -> bool:
    """A name that does not exist takes as long to refuse as one that does."""
    try:
        return _PASSWORDS.verify(password_hash or _decoy(), password)
    except VerificationError:
        return False


def new_device(password_hash: str) -> str:
    """Proof of having once known the password, as in OWASP's device cookies."""
    return _signed(secrets.token_urlsafe(12), password_hash)


def is_device(device: str, password_hash: str) -> bool:
    genuine = _signed(device.partition(".")[0], password_hash)
    return hmac.compare_digest(device.encode(), genuine.encode())


def _signed(nonce: str, password_hash: str) -> str:
    return f"{nonce}.{hmac.digest(password_hash.encode(), nonce.encode(), 'sha256').hex()}"


@cache
def _decoy() -> str:
    return _PASSWORDS.hash(secrets.token_urlsafe())
