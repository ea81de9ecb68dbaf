# FORWARDER
from gimspg.ui.controls.rule_fold import box  # noqa: F401
