"""`python -m perp_core` is `perp`."""

from perp_core.cli import main

if __name__ == "__main__":
    main()
