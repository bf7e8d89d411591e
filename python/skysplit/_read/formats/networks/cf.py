"""A station's NetCDF, by the CF conventions' standard names or by those of the ARM programme."""

from __future__ import annotations

from skysplit._read.cells.table import Table
from skysplit._read.containers.netcdf import FIRST_TITLE
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.detection.positions import bare_name
from skysplit._read.formats.head import UTC, first_named, values_by_key

_STANDARD_NAMES = {
    "surface_downwelling_shortwave_flux_in_air": "ghi",
    "surface_downwelling_shortwave_flux": "ghi",
    "integral_wrt_time_of_surface_downwelling_shortwave_flux_in_air": "ghi",
    "surface_diffuse_downwelling_shortwave_flux_in_air": "dhi",
    "surface_direct_along_beam_shortwave_flux_in_air": "dni",
    "surface_downwelling_shortwave_flux_in_air_assuming_clear_sky": "ghi_clear",
    "air_temperature": "temp_air",
    "dew_point_temperature": "temp_dew",
    "relative_humidity": "relative_humidity",
    "surface_air_pressure": "pressure",
    "wind_speed": "wind_speed",
    "wind_from_direction": "wind_direction",
    "surface_albedo": "albedo",
}
_ARM_NAMES = {
    # The best estimate is mostly the sum of the parts, and so comes after the pyranometer.
    "ghi": "down_short_hemisp bestestimate_down_short_hemisp",
    "dhi": "down_short_diffuse_hemisp",
    "dni": "short_direct_normal",
}


def layout(table: Table) -> Layout | None:
    if table.names_row is None or table.head[0] != FIRST_TITLE:
        return None
    header = max(number for number, row in enumerate(table.head) if row[0] == "time")
    titles, names = table.head[:header], [bare_name(name) for name in table.head[header]]
    described = {(row[0], row[1]): row[2] for row in titles if len(row) == 3}
    holders: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        quantity = _STANDARD_NAMES.get(described.get(("standard_name", name), ""))
        if quantity is not None:
            holders.setdefault(quantity, []).append(position)
    # Of several variables with one standard name, such as a mean and its extremes, the names tell.
    columns: dict[str, Column] = {q: found[0] for q, found in holders.items() if len(found) == 1}
    arm = first_named(names, _ARM_NAMES) if "datastream" in values_by_key(titles) else {}
    columns |= arm
    main = columns.get("ghi")
    methods = described.get(("cell_methods", names[main]), "") if isinstance(main, int) else ""
    return Layout(
        "an ARM NetCDF file" if arm else "a station's NetCDF file",
        header=header,
        columns={"time": 0, **columns},
        tz=UTC,
        label="instant" if "time: point" in methods else None,
        usual_label="end" if arm else None,
    )
