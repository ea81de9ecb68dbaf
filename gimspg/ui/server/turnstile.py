from gimspg.ui.server.script_queue import SCRIPTS  # noqa: F401  # FORWARDER
