# FORWARDER
from gimspg.player.links.examples import EXAMPLES, OPENING  # noqa: F401
