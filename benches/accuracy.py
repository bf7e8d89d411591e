"""DHI error of the published models at 30 stations in SKYSPLIT_DATA, as Markdown tables."""

import warnings

import pandas as pd
from timing import print_table

import skysplit as sk

CODES = [
    *("ABS", "ASP", "BRB", "BUM", "CPA", "DTU", "MAL", "SPO", "TM1", "TMX", "TSA", "BON", "BOS"),
    *("DRA", "FPE", "GCR", "PSU", "SXF", "SUN", "GRT", "FRH", "POT", "MHM", "WUE", "ZER", "INT"),
    *("BEH", "BLA", "GOL", "GOH"),
]
# TMX is dirty and the second record of its site, and TSA is partly modelled.
NOT_IN_MEANS = ["TMX", "TSA"]
# GOL and TM1 are sites that have another record, and TSA is partly modelled.
NOT_AS_HOURS = ["GOL", "TM1", "TSA"]
SUB_HOURLY = [
    "erbs",
    "dirint",
    "skartveit_1998",
    "brl",
    "engerer2",
    "abreu",
    "paulescu_blaga",
    "yang4",
    "starke2018",
    "starke2021",
    "barni",
]
HOURLY = [
    "orgill_hollands",
    "erbs",
    "erbs_driesse",
    "reindl1",
    "reindl2",
    "louche",
    "torres",
    "p5",
    "boland",
    "brl",
    "ruiz_arias1",
    "ruiz_arias2s",
    "ruiz_arias2",
    "skartveit_olseth",
    "skartveit_1998",
    "disc",
    "dirint",
    "dirindex",
    "engerer2",
]


def screened(station: sk.Station) -> sk.Station:
    is_high = sk.predictors(station, "elevation")["elevation"] >= 7
    return station.where(sk.check(station, "bsrn").passed & is_high)


def cleaned(code: str) -> sk.Station:
    station = sk.datasets.measured(code)
    return screened(station).where(sk.diagnose(station).passed)


def errors(stations: dict[str, sk.Station], models: list[str]) -> pd.DataFrame:
    """rRMSE in % of the mean, a row for each station."""
    table = sk.evaluate(stations, models)["rrmse"].unstack("model")
    return table.loc[list(stations), models]


def show(title: str, table: pd.DataFrame, zones: pd.Series) -> None:
    counted = table.drop(NOT_IN_MEANS, errors="ignore")
    shown = table.rename(index=lambda code: f"{code} ({zones[code]})")
    shown.loc["Mean"] = counted.mean()
    print(f"\n## {title}\n")
    cells = shown.map("{:.1f}".format).mask(
        shown.eq(shown.min(axis=1), axis=0), lambda text: "**" + text + "**"
    )
    print_table(["Station", *shown.columns], cells.reset_index().to_numpy().tolist())


def main() -> None:
    warnings.simplefilter("ignore")
    listing = sk.datasets.listing().loc[CODES]
    stations = {code: cleaned(code) for code in listing.index}
    zones, steps = listing["climate"], listing["step_minutes"]

    def having(codes: pd.Series) -> dict[str, sk.Station]:
        return {code: stations[code] for code in codes.index[codes]}

    show("One minute", errors(having(steps == 1), SUB_HOURLY), zones)
    show("Ten and fifteen minutes", errors(having(steps.between(2, 59)), SUB_HOURLY), zones)
    hours = {
        code: screened(one.resample("1h")) if steps[code] < 60 else one
        for code, one in stations.items()
        if code not in NOT_AS_HOURS
    }
    show("Hours", errors(hours, HOURLY), zones)
    quarters = {code: screened(stations[code].resample("6h")) for code in hours}
    models = ["erbs", "brl", "skartveit_1998", "dirint", "engerer2"]
    show("Six hours", errors(quarters, models), zones)
    for title, step, kind, least in [
        ("Days", "1D", "daily", 100),
        ("Months", "1MS", "monthly", 10),
    ]:
        means = {code: stations[code].resample(step) for code in hours}
        enough = {code: one for code, one in means.items() if one.frame["ghi"].count() >= least}
        models = [
            f"{family}_{kind}{name}" for family in ("erbs", "cpr") for name in ("", ":uruguay")
        ]
        show(title, errors(enough, models), zones)


if __name__ == "__main__":
    main()
