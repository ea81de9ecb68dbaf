"""One method on one problem, live."""

from gimspg.ui import choices, panel, player, share

scenario, solver = choices.scenario(), choices.solver()
panel.show(scenario, solver)
share.menu(player.play(scenario, [solver]))
panel.credit(scenario)
