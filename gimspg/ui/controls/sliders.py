# FORWARDER
from gimspg.player.controls.method import FAN, fan_in, fan_text  # noqa: F401
from gimspg.ui.controls import url


def fan_in_link() -> str | None:
    return fan_in(url.current())
