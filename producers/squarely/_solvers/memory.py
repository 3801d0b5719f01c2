"""How much memory a solve may take."""

import os
from contextlib import suppress


def available_memory() -> int:
    """Physical memory, or the container's or the process's cap if that is lower."""
    caps = [2**40]
    with suppress(AttributeError, ValueError, OSError):
        caps.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as file:
        caps.append(int(file.read()))
    with suppress(ImportError):
        import resource

        caps.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(cap for cap in caps if cap > 0)
