import sys

from gvrp_core.cli.main import main

sys.exit(main())
