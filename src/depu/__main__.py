"""`python -m depu` is the `depu` command."""

import sys

from depu.cli import main

sys.exit(main())
