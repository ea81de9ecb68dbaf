"""Maps of a method's settings, and of the constants in one's own rule."""

from functools import partial

import streamlit as st

from gimspg.ui.controls import choices, panel
from gimspg.ui.player import batches, share
from gimspg.ui.tune import axes, controls, plan, view
from gimspg.ui.tune.study import Study

scenario, solver = choices.scenario(), choices.solver()
preset, bar = controls.preset_and_bar(solver)
names = plan.axis_names(preset, solver)
if preset == "custom":
    with bar:
        controls.axis_choices(solver)
panel.show(scenario, solver, swept=plan.taken_over(preset, names, solver))
share.menu()

if not scenario.is_random and any(
    n in axes.RANDOM_ONLY and axes.is_of_data(n, solver) for n in names
):
    st.info(
        "Only a random matrix has a rank or a condition number to set. Choose Gaussian or Uniform "
        "data for this sweep."
    )
else:
    sweep = plan.read(preset, scenario, solver)
    with bar:
        controls.options(sweep, scenario, solver)
        fit = controls.fit_button(sweep, solver)
    study = Study(sweep, fit)
    if not sweep.grid.cells:
        st.info("The rule is out of range at every point of this sweep. Change the **Ranges**.")
    elif batches.affordable(study.forecast()):
        work = sweep, fit is not None
        batches.follow_stages(work, study.stages, "sweep", partial(view.show, study))
panel.credit(scenario)
