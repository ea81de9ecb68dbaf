from gimspg.player.previews import Preview as Sketch  # noqa: F401  # FORWARDER
