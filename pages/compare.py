"""Several methods racing on the same data, or on the whole suite of problems."""

from gimspg.ui.compare import lanes, results, suite
from gimspg.ui.controls import choices, panel
from gimspg.ui.player import live as player
from gimspg.ui.player import share

scenario, active = choices.scenario(), choices.active_lanes()
solvers = [choices.solver(lane) for lane in active]
if suite.is_open():
    panel.show(scenario, solvers[0], swept=suite.SET_BY_THE_SUITE, is_race=True)
    lanes.editor(scenario, active, solvers)
    share.menu()
    suite.show(active, solvers)
else:
    panel.show(scenario, solvers[0], is_race=True)
    lanes.editor(scenario, active, solvers)
    race = player.play(scenario, solvers, notify=True, prefixes=active)
    share.menu(race)
    results.show(scenario, solvers, race.finished())
    suite.invitation()
    panel.credit(scenario)
