"""`python -m tui2048`."""

import sys

from tui2048.cli import main

sys.exit(main())
