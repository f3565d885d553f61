"""python -m wigglewell"""

import sys

from wigglewell.cli.main import main

sys.exit(main())
