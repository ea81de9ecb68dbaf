"""Maps of a method's settings, and of the constants in one's own rule."""

from functools import partial

import streamlit as st

from gimspg.ui.controls import choices, panel
from gimspg.ui.player import batches, share
from gimspg.ui.tune import controls, plan, view
from gimspg.ui.tune.study import Study

scenario, solver = choices.scenario(), plan.chosen_solver()
preset, bar = controls.preset_and_bar(solver)
names, methods = plan.axis_names(preset, solver), plan.TUNED
if preset == "custom":
    with bar:
        controls.axes(solver)
if plan.is_of_gimspg(preset, names):
    solver, methods = plan.chosen_solver("gimspg"), ()
panel.show(scenario, solver, methods, swept=plan.taken_over(preset, names))
share.menu()

if "rank" in names and not scenario.is_random:
    st.info("A picture's rank cannot be set. Choose Gaussian or Uniform data to sweep the rank.")
else:
    sweep = plan.read(preset, scenario, solver)
    with bar:
        controls.options(sweep, scenario, solver)
    study = Study(sweep)
    if not sweep.grid.cells:
        st.info("The rule is out of range at every point of this sweep. Change the **Ranges**.")
    elif batches.affordable(study.forecast()):
        batches.follow_stages(sweep, study.stages, "sweep", partial(view.show, study))
panel.credit(scenario)
