"""The papers' printed tables agree with themselves and with the catalogue, but for known slips."""

import numpy as np
import pandas as pd
import pytest

import skysplit as sk
from skysplit._papers import PAPERS

ABAL, POSTER, BARNI, BAND, LAITI = PAPERS.values()
SITES = ["AZ", "SM", "LU", "AR", "TT"]
ERRORS = ["rmbe", "rmae", "rrmse"]


def slips(recomputed, printed, rounding):
    """The labels of the values that differ by more than the rounding."""
    gaps = (recomputed - printed).abs()
    assert gaps.notna().any(axis=None)
    gaps = gaps.stack(future_stack=True) if gaps.ndim == 2 else gaps
    return sorted(gaps.index[gaps > rounding])


def discarded(hours):
    before = hours.shift()
    before.loc["all"] = hours.loc["F0"]
    return 100 * (1 - hours / before)


def cpi_slips(table, likeness="ksi"):
    return slips(table[["rmbe", "rrmse", likeness]].abs().mean(axis=1), table["cpi"], 0.1)


def test_abals_counts_add_up_once_one_is_mended():
    printed = ABAL.printed()
    hours, percent = printed["2"]["output"].copy(), printed["2"]["discarded_percent"]
    assert slips(discarded(hours), percent, 0.0501) == [("F6", "SM"), ("F7", "SM")]
    hours.loc["F6", "SM"] = 17859
    assert slips(discarded(hours), percent, 0.0501) == []
    assert hours[SITES].sum(axis=1).eq(hours["All"]).all()
    assert printed["1"]["hours"].eq(hours.loc["F0", SITES]).all()
    assert printed["15"].loc[SITES].sum().eq(printed["15"].loc["All"]).all()


def test_abals_weights_follow_from_the_uncertainties_but_for_lujan():
    printed = ABAL.printed()
    precision, passed = printed["1"]["uncertainty"] ** -2.0, printed["2"]["output"].loc["F7"]
    assert slips(precision / precision.sum(), printed["11"]["weight"], 0.01) == ["LU"]
    assert slips(passed[SITES] / passed["All"], printed["11"]["share"], 0.005) == []


@pytest.mark.parametrize("number", range(4, 11))
def test_abals_global_sets_are_the_weighted_means_of_the_sites(number):
    printed = ABAL.printed()
    sets = printed[str(number)]
    assert slips(sets[SITES] @ printed["11"]["weight"], sets["Global"], 0.01) == []


def test_abals_overall_scores_follow_from_the_sites_but_for_rbl():
    printed = ABAL.printed()
    passed, scores = (
        printed["2"]["output"].loc["F7"],
        pd.concat(
            {version: printed["13"][version].dropna() for version in ("original", "adjusted")}
        ),
    )
    found = slips(scores[SITES] @ (passed[SITES] / passed["All"]), scores["All"], 0.1)
    assert [model for _, model, _ in found] == ["RBL"] * 4


def test_abals_indices_follow_from_their_rows_but_for_ra2():
    printed = ABAL.printed()
    assert cpi_slips(printed["14"]) == ["RA2"]
    assert printed["14"]["cpi"].rank(method="dense").eq(printed["14"]["rank"]).all()
    assert cpi_slips(printed["17"]) == []


def test_the_posters_percentages_follow_from_its_hours_but_for_the_total():
    printed = POSTER.printed()
    hours = printed["2"]["output"].drop(columns="All")
    assert printed["1"]["hours"].eq(hours.loc["F0"]).all()
    hours["All"] = hours.sum(axis=1)
    assert hours.loc[["F0", "F5"], "All"].tolist() == [37352, 25973]
    assert slips(discarded(hours), printed["2"]["discarded_percent"], 0.0501) == [("all", "All")]


def test_the_posters_coefficients_are_in_its_own_order():
    printed = POSTER.printed()
    assert printed["3"].loc["G2"].tolist() == [0.944, 1.538, 2.808, -5.759, -0.125, 2.276, 0.013]
    assert printed["4"].loc["G2L"].tolist() == [0.996, 1.012, 2.839, -3.182, -0.322, -3.066, 0.024]


def test_the_catalogue_holds_barnis_table_2():
    table = BARNI.printed()["2"].droplevel("β")
    for zone in "ABCDE":
        assert table[zone].to_dict() == sk.model(f"barni:{zone}").coefficients.to_dict()
    assert BARNI.printed()["1"]["stations"].sum() == 52


def test_the_shadow_band_tables_agree_with_themselves_but_for_their_slips():
    filters, original, adapted = (BAND.read_printed(*of) for of in [(2,), (4, 2), (5, 2)])
    percent = 100 * (1 - filters["output"] / filters["input"])
    assert slips(percent, filters["discarded_percent"], 0.005) == []
    assert cpi_slips(original, "rksi") == []
    assert cpi_slips(adapted, "rksi") == [("all", "LB")]
    # The area between two distributions cannot be less than the distance between their means.
    too_small = original.index[original["rksi"] < original["rmbe"].abs()]
    assert list(too_small) == [("all", "BA"), ("overcast", "MZ"), ("overcast", "BA")]


def test_lebarons_cells_lie_as_in_the_papers_squares():
    square = BAND.printed()["A.8"].loc[2, 2]
    assert square.loc[1].tolist() == [1.051, 1.082, 1.1339, 1.1286]
    assert square[1].tolist() == [1.051, 1.051, 1.1229, 1.1289]


def test_laitis_monthly_fractions_and_the_text_on_them():
    table = LAITI.read_printed(2, 2)
    fraction = table["dhi"] / table["ghi"]
    rounding = 0.005 + 0.005 * (1 + fraction) / table["ghi"]
    assert slips(fraction, table["diffuse_fraction"], rounding) == []
    year = table.groupby("source").mean()
    gap = (year.loc["Bolzano"] - year.loc["PVGIS-CMSAF"])[["ghi", "dhi", "dni"]]
    assert gap.round(2).tolist() == [-0.94, -0.96, -0.52]  # the text has -0.50 for the last
    assert year["diffuse_fraction"].tolist() == pytest.approx([0.398, 0.445], abs=0.001)
    assert (year["dhi"] / year["ghi"]).tolist() == pytest.approx([0.381, 0.423], abs=0.001)


@pytest.mark.parametrize(
    ("number", "mean", "odd", "averages"),
    [("3", 0.56, [], [7, 27, 37]), ("4", 1.71, ["BRL-loc."], [-3, 15, 20])],
)
def test_laitis_errors_follow_from_the_relative_ones(number, mean, odd, averages):
    table = LAITI.printed()[number]
    share = table[ERRORS].to_numpy() / 100
    is_off = abs(share * mean - table[["mbe", "mae", "rmse"]]) > 0.005 * (1 + abs(share))
    assert table.index[is_off.any(axis=1)].tolist() == odd
    published = table[~table.index.str.endswith("-loc.")]
    assert published[ERRORS].mean().round().tolist() == averages


def test_only_laitis_table_4_takes_fvu_from_the_efficiency():
    dhi, dni = (LAITI.printed()[number] for number in "34")
    assert len(slips(100 * (1 - dhi["efficiency"]), dhi["fvu"], 0.055)) == len(dhi)
    assert slips(100 * (1 - dni["efficiency"]), dni["fvu"], 0.055) == ["BRL-loc."]


def test_laitis_coefficients_are_in_its_own_order():
    table = LAITI.printed()["5"]
    assert {
        (code, version): table.loc[code, version].tolist() for code, version in TABLE_5
    } == TABLE_5


TABLE_5 = {
    ("RUIZ-I-loc.", "original"): [0.952, 1.041, 2.300, -4.702],
    ("RUIZ-I-loc.", "Bolzano"): [1.000, 1.071, 2.642, -5.343],
    ("RUIZ-II-loc.", "original"): [0.944, 1.538, 2.808, -5.759, 2.276, -0.125, 0.013],
    ("RUIZ-II-loc.", "Bolzano"): [0.998, 1.018, 3.244, -3.003, -3.572, -0.495, 0.035],
    ("BRL-loc.", "original"): [-5.32, 7.28, -0.03, -0.0047, 1.72, 1.08],
    ("BRL-loc.", "Bolzano"): [-6.67, 6.72, 0.06, -0.0072, 2.01, 2.47],
}


def test_bolzanos_sky_view_takes_18_percent_from_a_clear_skys_fraction():
    view = LAITI.printed()["section 2"].loc["Bolzano", "sky_view_factor"]
    ridge = pd.Series(np.degrees(np.arccos(view**0.5)), index=[0.0, 180.0])
    bolzano = sk.Site(46.458, 11.329, altitude=265, horizon=ridge)
    noon = pd.Series([1000.0], pd.DatetimeIndex(["2014-06-21 11:15Z"]))
    flat, valley = (
        sk.separate(noon, bolzano, "erbs", sky_view=sky_view)["diffuse_fraction"].item()
        for sky_view in (False, True)
    )
    assert round(100 * (1 - valley / flat)) == 18
