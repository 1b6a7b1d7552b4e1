"""`make test-airports`: the search for a day's riskiest sky, against every sky of a 4 s grid."""

import numpy as np
import pytest
from helpers import grid_limit

from laaslib import CAT_I, CAT_III, gbas, geometry
from laaslib._sites import limits

pytestmark = pytest.mark.airports
FOUR = CAT_I.replace(receivers=4)
AIRPORTS = {
    "Malaga": (FOUR, gbas.Airport(36.675, -4.499, gad="C")),
    "Newark": (FOUR, gbas.Airport(40.692, -74.169, gad="C")),
    "Frankfurt": (FOUR, gbas.Airport(50.033, 8.570, gad="C")),
    "Toulouse": (CAT_I, gbas.Airport(43.635, 1.368, gad="A")),
    "Sydney": (CAT_III, gbas.Airport(-33.946, 151.177, gad="C")),
    "Singapore": (CAT_I, gbas.Airport(1.359, 103.989, gad="C")),
    "Svalbard": (CAT_III, gbas.Airport(78.246, 15.466, gad="B")),
    "Tokyo": (CAT_I, gbas.Airport(35.55, 139.78, gad="C")),
    "Rio de Janeiro": (CAT_I, gbas.Airport(-22.81, -43.25)),
    "Anchorage": (CAT_III.replace(sigma_air=0.2), gbas.Airport(61.174, -149.996, mask_deg=10)),
    "Johannesburg": (CAT_I, gbas.Airport(-26.139, 28.246, gad="A")),
    "Zurich": (CAT_I.replace(val=15), gbas.Airport(47.458, 8.548, gad="C")),
    "Houston": (CAT_III, gbas.Airport(29.984, -95.341, gad="C")),
    "Quito": (CAT_I, gbas.Airport(-0.129, -78.358, mask_deg=0, gad="B")),
}


@pytest.mark.parametrize("name", AIRPORTS)
def test_the_grid_finds_no_worse_sky(name):
    s, airport = AIRPORTS[name]
    seconds = airport.orbits.toa + np.arange(0, 86_400, 4)
    place = airport.lat_deg, airport.lon_deg
    skies = geometry.skies(airport.orbits, *place, seconds, airport.mask_deg, outages=(0, 1, 2))
    on_the_grid = grid_limit(s, gbas.site(s, skies, airport.gad))
    ratio = limits.one_fault_at_an_airport(s, airport).p_fault / on_the_grid
    print(f"{name}: {ratio:.4f}")
    assert 0.9 < ratio < 1.001  # lower, where even the grid misses the edge of availability
