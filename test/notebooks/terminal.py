"""Runs a command on a terminal of its own, and passes stdin and stdout through."""

import os
import pty
import sys

sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))
