"""`python -m laaslib` is the `laaslib` command."""

from .cli import main

raise SystemExit(main())
