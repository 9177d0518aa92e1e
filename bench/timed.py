"""Runs a command, and prints its seconds, its peak bytes and its processor seconds.

Its own output goes to standard error.
A child's peak starts from its parent's size, so this must be a small process of its own.
"""

import os
import sys
import time


def main() -> int:
    start = time.perf_counter()
    child = os.posix_spawnp(
        sys.argv[1], sys.argv[1:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)]
    )
    _, status, usage = os.wait4(child, 0)
    print(time.perf_counter() - start, usage.ru_maxrss * 1024, usage.ru_utime + usage.ru_stime)
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(main())
