"""The time and the size of a report on a year of minutes: docs/reference/report.md.

The targets are 10 s and 5 MB. Each run is a new process, and so includes loading matplotlib.
"""

import subprocess
import sys

from timing import duration, machine, print_table

RUN = """
import sys, time, skysplit as sk
station = sk.datasets.measured(sys.argv[1])
start, used = time.perf_counter(), time.process_time()
page = sk.report(station)
print(time.perf_counter() - start, time.process_time() - used, len(page.html), len(page.findings))
"""


def line(code):
    def run():
        done = subprocess.run([sys.executable, "-c", RUN, code], capture_output=True, check=True)
        return tuple(map(float, done.stdout.split()))

    seconds, used, size, findings = min(run() for _ in range(3))
    return code, int(findings), duration(seconds), duration(used), f"{size / 1e6:.2f} MB"


if __name__ == "__main__":
    print(f"The best of three runs. {machine()}\n")
    print_table(
        ["Station", "Findings", "Time", "Processor time", "Size"], map(line, ["ABS", "CPA"])
    )
