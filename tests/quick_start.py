"""What must be set before pytest imports nbval, which is too early for conftest.py."""

import gc
import sys

gc.set_threshold(100_000)  # a tenth faster
sys.modules["rfc3987_syntax"] = None  # as in cli.py: it is slow to import, and never used
