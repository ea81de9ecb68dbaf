"""Read people's own tables and pictures, and write them back repaired.

This is the public name of `gimspg.repair.files`.
"""

from gimspg.repair.files import *  # noqa: F403
from gimspg.repair.files import __all__ as __all__
