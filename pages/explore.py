"""One method on one problem, live."""

from gimspg.ui.controls import choices, panel
from gimspg.ui.explore import introduction, pins
from gimspg.ui.player import live as player
from gimspg.ui.player import share

scenario, solver = choices.scenario(), choices.solver()
panel.show(scenario, solver)
speed = introduction.show(scenario, solver)
tuning = pins.tuning(scenario, solver)
share.menu(player.play(scenario, [solver], speed=speed, tuning=tuning, prefixes=[""]))
panel.credit(scenario)
