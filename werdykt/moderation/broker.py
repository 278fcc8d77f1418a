"""Whether Redis can be used."""

from pydantic import SecretStr

from werdykt.errors import WerdyktError, needs_extra


def check_broker(url: SecretStr, timeout: float) -> None:
    with needs_extra("workers", "WERDYKT_BROKER_URL"):
        import redis

    try:
        with redis.Redis.from_url(
            url.get_secret_value(), socket_connect_timeout=timeout, socket_timeout=timeout
        ) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:  # its text may hold a part of the password
        raise WerdyktError(
            f"Cannot use Redis ({type(error).__name__}), so jobs wait. Start it, or write "
            "WERDYKT_BROKER_URL as redis://:PASSWORD@HOST:6379/0."
        ) from None
