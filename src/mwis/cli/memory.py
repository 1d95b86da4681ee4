"""Room for the command under a cap on its address space, as `ulimit -v` sets."""

import sys

_M_ARENA_MAX = -8  # from glibc's malloc.h


def share_one_heap_if_capped() -> None:
    """Stop glibc from reserving 64 MB for each thread, which makes Polars abort on tiny files."""
    if sys.platform != "linux":
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_ARENA_MAX, 1)
