"""What must be set before pytest imports nbval, which is too early for conftest.py."""

import sys

sys.modules["rfc3987_syntax"] = None  # as in cli.py: it is slow to import, and never used
