"""The trainer of multiscale's version 2. docs/reference/multiscale.md describes it."""

import os

# On one thread the sums keep their order, so that a seed gives the same weights on every run.
os.environ.setdefault("PJRT_NPROC", "1")
os.environ.setdefault("XLA_FLAGS", "--xla_cpu_multi_thread_eigen=false")
