"""`python -m skysplit`."""

from ._cli import main

raise SystemExit(main())
