"""`python -m mmal_desktop` is the mmal command."""

from mmal_desktop.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
