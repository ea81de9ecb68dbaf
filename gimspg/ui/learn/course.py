"""The chapters, in order."""

from gimspg.ui.learn import inertia, low_rank, microscope, outliers, penalties, smoothing, theorems

CHAPTERS = {
    str(number): module.CHAPTER
    for number, module in enumerate(
        (low_rank, outliers, penalties, smoothing, inertia, microscope, theorems), start=1
    )
}
