"""Runs a command with an unlimited stack, and adds a line with its peak memory in KiB to its output."""

import resource
import subprocess
import sys

if __name__ == "__main__":
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))
    subprocess.run(sys.argv[1:], stdin=subprocess.DEVNULL, check=True)
    print(f"\n{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}")
