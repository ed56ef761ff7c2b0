"""One rule for each decision, beside the makespans of Dorndorf and Pesch (1995)."""

import argparse
import time
from statistics import mean

from scripts.benchmarks._public import job_shops
from sweep.config.expand import configure_method
from sweep.planning.plan import method_of

# Of their P-GA, as a later paper's comparison lists them.
_LAWRENCE = (
    "666 681 620 620 593 926 890 863 951 958 1222 1039 1150 1292 1237 1008 809 916 880 928 1139 "
    "998 1072 1014 1014 1278 1378 1327 1336 1411 1373 1498 1296 1351 1321"
)
_NAMES = [f"la{number:02}" for number in [*range(1, 31), *range(36, 41)]]
PUBLISHED = {
    "ft10": 960,
    "ft20": 1249,
    **dict(zip(_NAMES, map(int, _LAWRENCE.split()), strict=True)),
}


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    cases = [case for case in job_shops(options.data, ("ft", "la")) if case[0].name in PUBLISHED]
    method = method_of(configure_method("gpc", [], "jobshop"), "jobshop")
    method.rehearse([cases[0][0]])
    ours, theirs, started = [], [], time.process_time()
    for shop, best in cases[:: 4 if options.quick else 1]:
        ours.append(100 * (method.solve(shop, 0).value / best - 1))
        theirs.append(100 * (PUBLISHED[shop.name] / best - 1))
    seconds = (time.process_time() - started) / len(ours)
    pairs = list(zip(ours, theirs, strict=True))
    print(
        f"One run on each of {len(ours)} instances, {seconds:.1f} s a run: {mean(ours):.2f}% above "
        f"the optimum, against their {mean(theirs):.2f}%. Ours is shorter on "
        f"{sum(a < b for a, b in pairs)} and longer on {sum(a > b for a, b in pairs)}."
    )
