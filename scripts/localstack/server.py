"""Runs LocalStack until standard input closes, so that it cannot outlive the process that started it."""

import os
import signal
import sys
import threading

import caches
from localstack.runtime.main import main


def exit_with_parent():
    sys.stdin.read()
    # Group 0 is this process's own group, which includes the Lambda processes.
    os.killpg(0, signal.SIGKILL)


threading.Thread(target=exit_with_parent, daemon=True).start()
caches.install()
main()
