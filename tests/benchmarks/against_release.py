"""Times the checkout against the release: `python tests/benchmarks/against_release.py [ROW...]`.

Each row runs on both in turns, and the medians of CPU time and peak memory count. Both are timed
with their own defaults. The checkout then runs once more with the keys that bring back the
release's behaviour, and the exit status is 1 if its answers differ from the release's.
"""

import argparse
import statistics
import sys
from pathlib import Path

import installs
from release_rows import HERE, ROWS, Row, Timing, differences, whole_process
from whole_process import machine, measure

YEAR_TARGET_S = 30


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def median_of(timings: list[Timing]) -> Timing:
    seconds, peaks, kpis = zip(*timings, strict=True)
    return Timing(statistics.median(seconds), statistics.median(peaks), kpis[0])


def print_memory(old: Timing, new: Timing) -> None:
    memory = f"{old.peak_mb:.0f} -> {new.peak_mb:.0f} MB"
    print(f"  memory   {memory}; target no higher: {verdict(new.peak_mb <= old.peak_mb)}")


def print_speed(row: Row, olds: list[Timing], news: list[Timing]) -> None:
    old, new = median_of(olds).cpu_seconds, median_of(news).cpu_seconds
    ratios = [a.cpu_seconds / b.cpu_seconds for a, b in zip(olds, news, strict=True)]
    ratio = f"{old / new:.2f} times faster ({min(ratios):.2f} to {max(ratios):.2f})"
    if row.steps_per_second:
        figures = f"{1 / old:,.0f} -> {1 / new:,.0f} steps/s"
        target = f"{row.steps_per_second:,} steps/s: {verdict(1 / new >= row.steps_per_second)}"
    else:
        figures = f"{old:.3g} -> {new:.3g} s"
        target = f"{row.times_faster:g} times: {verdict(old / new >= row.times_faster)}"
    print(f"  speed    {figures}, {ratio}; target {target}")


def compare(row: Row, release: Path, checkout: Path, rounds: int) -> bool:
    """Print a row, and tell whether the answers agree."""
    olds, news = [], []
    for _ in range(rounds):
        olds.append(row.time(release, {}))
        news.append(row.time(checkout, row.timed_keys or {}))
    old, new = median_of(olds), median_of(news)
    print_speed(row, olds, news)
    print_memory(old, new)
    alike = row.time(checkout, row.checked_keys).kpis
    co2 = "{:.3f} -> {:.3f} t".format(old.kpis["co2_t"], new.kpis["co2_t"])
    print(f"  CO2      {co2}, and {alike['co2_t']:.3f} t with the release's behaviour")
    shares = dict(differences(old.kpis, alike))
    agrees = all(share <= row.tolerance for share in shares.values())
    furthest = max(shares, key=shares.get)
    print(
        f"  answers  {'agree' if agrees else 'DIFFER'}: {furthest} is furthest, "
        f"by {shares[furthest]:.1e}; tolerance {row.tolerance:.0e}"
    )
    return agrees


def year(release: Path, checkout: Path, rounds: int) -> None:
    """A year of leogo-b under milp, once on each side, on synthetic wind."""
    arguments = ["leogo-b", "--duration", "365d"]
    old, new = (whole_process(arguments, tree, {}) for tree in (release, checkout))
    print(
        f"  speed    {old.cpu_seconds:.1f} -> {new.cpu_seconds:.1f} s, "
        f"{old.cpu_seconds / new.cpu_seconds:.2f} times faster; "
        f"goal {YEAR_TARGET_S} s: {verdict(new.cpu_seconds <= YEAR_TARGET_S)}"
    )
    print_memory(old, new)
    weeks = [whole_process(["leogo-b", "--seed", seed], checkout, {}) for seed in range(8)]
    parts = {
        "CPU of the whole process": lambda run: run.cpu_seconds,
        "wall clock of the loop alone": lambda run: run.kpis["wall_s"],
    }
    for part, seconds in parts.items():
        in_year = 1e3 * seconds(new) / new.kpis["steps"]
        in_week = statistics.mean(1e3 * seconds(week) / week.kpis["steps"] for week in weeks)
        print(
            f"  a step   {in_year:.3f} ms, and {in_week:.3f} ms in eight single weeks ({part}); "
            f"target no more: {verdict(in_year <= in_week)}"
        )


def grid2op(release: Path, checkout: Path, rounds: int) -> None:
    """Grid2Op with LightSim2Grid on its 14-bus case, against the checkout's Gymnasium steps."""
    command = [installs.grid2op_python(), HERE / "grid2op_side.py"]
    seconds = {name: [] for name in ("Grid2Op", "gym-steady", "gym-random")}
    for name in [*seconds] * rounds:
        if name in ROWS:
            seconds[name].append(ROWS[name].time(checkout, {}).cpu_seconds)
        else:
            seconds[name].append(measure(command).summary["cpu_seconds"])
    theirs = statistics.median(seconds.pop("Grid2Op"))
    print(f"  Grid2Op     {1 / theirs:,.0f} steps/s, doing nothing ({', '.join(installs.GRID2OP)})")
    for name, each in seconds.items():
        ours = statistics.median(each)
        print(f"  {name:12}{1 / ours:,.0f} steps/s, {theirs / ours:.2f} times as many")
    print(
        "  Its physics differs: Grid2Op solves an AC power flow on a transmission grid. Offloop\n"
        "  balances active power, heat, gas, oil and water. No answers are compared."
    )


OTHERS = {"grid2op": grid2op, "year": year}


def main() -> int:
    known = [*ROWS, *OTHERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"{', '.join(known)}; by default all but year")
    parser.add_argument("--rounds", type=int, default=5, help="turns of each side; by default 5")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in known]:
        parser.error(f"there is no row {unknown[0]}; choose from {', '.join(known)}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    trees = installs.release(), installs.prepared(installs.CHECKOUT)
    sys.stdout.reconfigure(line_buffering=True)
    print(f"{machine()}\nCPU time, the release {installs.RELEASE} -> the checkout")
    differing = []
    for name in options.rows or [*ROWS, "grid2op"]:
        if name in OTHERS:
            print(f"\n{name}: {OTHERS[name].__doc__}")
            OTHERS[name](*trees, options.rounds)
            continue
        print(f"\n{name}: {ROWS[name].label}")
        if not compare(ROWS[name], *trees, options.rounds):
            differing.append(name)
    if differing:
        print(f"\nThe answers differ from the release's in: {', '.join(differing)}")
    return int(bool(differing))


if __name__ == "__main__":
    sys.exit(main())
