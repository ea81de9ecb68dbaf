# FORWARDER
from gimspg.player.controls import method
from gimspg.ui.controls import url

FAN, fan_text = method.OVERLAY, method.overlay_text


def fan_in_link() -> str | None:
    return method.overlay_in(url.current())
