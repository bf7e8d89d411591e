from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from ._irradiance.grid.job import Chunk
from ._site.plane import Plane
from ._station.rows import Rows

__version__: str
SIMD: str
COMPONENTS: list[str]
CORRECTED: list[str]
BOUNDS: list[str]
POA: list[str]
SKIES: list[str]
STANDARD_PREDICTORS: list[str]

@type_check_only
class Reach(TypedDict):
    neighbours: bool
    day: bool
    before: float
    after: float

@type_check_only
class Facts(TypedDict):
    model: str
    name: str
    kind: str
    equation: str
    predictors: list[str]
    columns: list[str]
    optional_predictors: list[str]
    uses_clear_sky: bool
    clear_sky: str
    solar_constant: float
    real_time: bool
    reach: Reach
    step: float
    adapted: bool
    constants: dict[str, float]
    is_formula: bool
    bounds: list[tuple[float, float]]
    reference: str
    region: str
    note: str
    unconfirmed: bool
    default: bool
    climates: list[str]
    provenance: dict[str, Any]

@type_check_only
class Tally(TypedDict):
    impossible: int
    infinite: int

@type_check_only
class Test(TypedDict):
    name: str
    thresholds: dict[str, float]
    unconfirmed: list[str]
    note: str

@type_check_only
class _ProtocolExtras(TypedDict, total=False):
    baseline: str
    least_minutes: float

@type_check_only
class Protocol(_ProtocolExtras):
    name: str
    reference: str
    sequential: bool
    tests: list[Test]

@type_check_only
class Summary(TypedDict):
    candidates: int
    tallies: list[dict[str, int]]

OUTCOMES: list[str]

def protocols() -> list[Protocol]: ...
def bound_names() -> list[str]: ...
def conditions(protocol: Protocol) -> list[str]: ...
def check(
    rows: Rows, protocol: Protocol, visible: NDArray[np.bool_] | None
) -> tuple[NDArray[np.uint8], NDArray[np.bool_], Summary]: ...

@type_check_only
class Period(TypedDict):
    start: float
    days: int
    offset: float
    uncertainty: float
    by_twilight: bool

@type_check_only
class Timing(TypedDict):
    periods: list[Period]
    stray_days: int

@type_check_only
class Levels(TypedDict):
    days: int
    lit_rows: int
    peak: float
    sun_hours: float
    high_sun_hours: float
    brightest: float
    bright: float
    clearness: list[float]
    steady_days: int
    steady: float
    sunny_hours: int
    sunny: float
    dark_rows: int
    bright_dark_rows: int

@type_check_only
class Parts(TypedDict):
    shares: list[float]
    hours: list[int]
    closing_hours: int
    beam_gap: float
    low_sun_hours: int
    low_sun_ratios: list[float]

@type_check_only
class Evidence(TypedDict):
    whole: bool
    clock: Timing
    levels: Levels
    parts: Parts
    mirror_gain: float
    misfit: float

@type_check_only
class Geometry(TypedDict):
    offset: float
    mirrored: bool
    tilt: float
    azimuth: float
    daylight: bool

@type_check_only
class Explanation(TypedDict):
    geometry: Geometry
    score: float
    unit_score: float
    scaled_score: float
    misfit: float

@type_check_only
class Running(TypedDict):
    is_mean: bool
    period: float
    start: float

LOWEST_READING: float

def gate_evidence(rows: Rows, thorough: bool) -> Evidence: ...
def gate_explanations(rows: Rows, factor: float) -> list[Explanation]: ...
def gate_running(rows: Rows) -> Running | None: ...
def past_limits(rows: Rows, column: str) -> NDArray[np.intp]: ...
def highest_reading(column: str) -> float: ...
def longer_step(ticks: NDArray[np.int64], usual: int, longest: int) -> int | None: ...

@type_check_only
class DayFacts(TypedDict):
    number: int
    rows: dict[str, int]
    hours: int
    suspect: str | None
    closure_ratio: float
    sunny_closure_ratio: float
    clear_level: float

@type_check_only
class Fault(TypedDict):
    kind: str
    column: str
    rows: dict[str, int]
    numbers: list[tuple[str, float]]

@type_check_only
class Sensors(TypedDict):
    faults: list[Fault]
    days: list[DayFacts]
    nights: list[tuple[str, list[float]]]

@type_check_only
class Skyline(TypedDict):
    points: list[list[float]]
    seen: list[float]
    clear_days: int

@final
class Set:
    @staticmethod
    def from_toml(text: str) -> Set: ...
    @staticmethod
    def from_formula(
        name: str,
        kind: str,
        expression: str,
        start: Sequence[tuple[str, float]],
        bounds: Sequence[tuple[str, float, float]],
    ) -> Set: ...
    def require_columns(self, columns: Sequence[str]) -> None: ...
    def to_toml(self) -> str: ...
    def coefficients(self) -> list[tuple[str, float]]: ...
    def facts(self) -> Facts: ...
    def with_coefficients(self, values: Sequence[float]) -> Set: ...
    def adapted(self) -> Set: ...
    def described(
        self,
        name: str,
        reference: str,
        step: float | None,
        clear_sky: str,
        provenance: Mapping[str, Any],
    ) -> Set: ...
    def predict(self, columns: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]: ...

def sets() -> list[Set]: ...
def glossary() -> list[tuple[str, str, bool]]: ...
def grid_overlap(rows: Rows, sets: Sequence[Set]) -> int: ...
def separate_grid(
    chunk: Chunk, ghi: NDArray[Any], components: Sequence[NDArray[Any]], flags: NDArray[np.uint16]
) -> Tally: ...
def spacing(ticks: NDArray[np.int64]) -> tuple[int, int] | None: ...
def complete(rows: Rows, set: Set | None) -> tuple[NDArray[np.float64], NDArray[np.uint32]]: ...
def correct(rows: Rows, set: Set) -> tuple[NDArray[np.float64], NDArray[np.uint16]]: ...
def sky_radiance(model: str, columns: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]: ...
def multiscale_inputs(
    rows: Rows, version: int, realtime: bool
) -> tuple[list[str], NDArray[np.intp], NDArray[np.float32]]: ...
def separate(
    rows: Rows, set: Set, interval: float | None = None
) -> tuple[NDArray[np.float64], NDArray[np.uint16]]: ...
def predictors(rows: Rows, names: Sequence[str], set: Set | None) -> NDArray[np.float64]: ...
def clear_sky(rows: Rows) -> NDArray[np.float64]: ...
def fill_gaps(rows: Rows, longest: float) -> NDArray[np.float64]: ...
def sensors(rows: Rows) -> Sensors: ...
def estimate_horizon(rows: Rows) -> Skyline: ...
def sky_view(points: Sequence[tuple[float, float]]) -> float: ...
def interval_means(
    rows: Rows, visible: NDArray[np.bool_] | None, edges: NDArray[np.float64], least_seconds: float
) -> NDArray[np.float64]: ...
def refine(
    course: Sequence[NDArray[np.float64]],
    bounds: NDArray[np.uintp],
    follows_on: NDArray[np.bool_],
    columns: Sequence[NDArray[np.float64]],
    shapes: Sequence[int],
) -> list[NDArray[np.float64]]: ...
def period_sums(
    of_row: NDArray[np.uintp], count: int, values: NDArray[np.float64], weights: NDArray[np.float64]
) -> NDArray[np.float64]: ...
def shifted_split(
    of_row: NDArray[np.uintp],
    columns: tuple[NDArray[np.float64], ...],
    is_split: NDArray[np.bool_],
    change: NDArray[np.float64],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
def integrals(
    levels: NDArray[np.float64], step: float, starts: NDArray[np.float64], ends: NDArray[np.float64]
) -> NDArray[np.float64]: ...
def daily_means(hours: Rows, least_share: float) -> NDArray[np.float64]: ...

SCORES: list[str]

@type_check_only
class FitFacts(TypedDict):
    coefficients: list[float]
    standard_errors: list[float]
    branches: list[tuple[str, int]]
    rows: int
    free_parameters: int
    iterations: int
    stop: str
    shrinkage: float
    aic: float
    bic: float

@type_check_only
class FitEvidence(TypedDict):
    days: int
    months: int

@type_check_only
class Outcome(TypedDict):
    names: list[str]
    rows: int
    evidence: FitEvidence
    impossible_rows: int
    implausible_rows: int
    fits: int
    fitted_rows: float
    shrinkage: float
    doubts: list[tuple[int, int, str]]
    failures: list[str]

def score(
    observed: NDArray[np.float64],
    estimated: NDArray[np.float64],
    weights: NDArray[np.float64] | None,
    target: str,
) -> list[float]: ...
def transpose(rows: Rows, plane: Plane, sky: str) -> NDArray[np.float64]: ...
def transpose_cells(
    rows: Rows,
    plane: Plane,
    sky: str,
    latitudes: NDArray[np.float64],
    longitudes: NDArray[np.float64],
    inputs: NDArray[np.float64],
) -> NDArray[np.float64]: ...
def separate_tilted(
    rows: Rows, plane: Plane, set: Set
) -> tuple[NDArray[np.float64], NDArray[np.uint16]]: ...
def target_values(
    rows: Rows, set: Set | None, target: str, dhi: NDArray[np.float64] | None = None
) -> NDArray[np.float64]: ...
def fit(
    stations: Sequence[tuple[Rows, NDArray[np.float64] | None]],
    set: Set,
    options: dict[str, Any],
    errors: str,
) -> tuple[Set, Outcome, FitFacts, list[float], list[NDArray[np.float64]]]: ...
def cross_validate(
    stations: Sequence[tuple[Rows, NDArray[np.float64] | None]],
    set: Set,
    options: dict[str, Any],
    resampling: dict[str, Any],
    strata: Sequence[float],
    progress: Callable[[int], None],
) -> tuple[Set, Outcome, NDArray[np.float64], NDArray[np.float64]]: ...
