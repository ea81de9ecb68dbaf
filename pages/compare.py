"""Several methods racing on the same data."""

from gimspg.ui import choices, panel, player, share
from gimspg.ui.compare import lanes, results

scenario, active = choices.scenario(), choices.active_lanes()
solvers = [choices.solver(lane) for lane in active]
panel.show(scenario, solvers[0])
lanes.editor(scenario, active, solvers)
race = player.play(scenario, solvers, notify=True)
share.menu(race)
results.show(scenario, solvers, race.finished())
panel.credit(scenario)
