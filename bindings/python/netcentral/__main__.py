"""The netcentral command, which is bundled with the package."""

import os
import signal
import sys
from typing import NoReturn

from . import _abi


def main() -> NoReturn:
    """Becomes the command, so that signals and the exit status are its own."""
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.environ["NETCENTRAL_PYTHON"] = sys.executable  # It reads Parquet and Arrow for the command.
    os.execv(_abi.FOLDER / "netcentral-bundled", ["netcentral", *sys.argv[1:]])


if __name__ == "__main__":
    main()
