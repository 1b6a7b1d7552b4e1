"""The search for a day's riskiest sky, against every sky of a 4 s grid. Takes a few minutes."""

import numpy as np

from laaslib import CAT_I, CAT_III, Scenario, gbas, geometry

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
CASES = (1, 0.0), (2, 0.0), (2, 0.01)  # faults, and the share of common cause


def ratios(s: Scenario, airport: gbas.Airport) -> list[float]:
    """For each case, our tolerable fault probability over the grid's."""
    seconds = airport.orbits.toa + np.arange(0, 86_400, 4)
    place = airport.lat_deg, airport.lon_deg
    skies = geometry.skies(airport.orbits, *place, seconds, airport.mask_deg, outages=(0, 1, 2))
    grid = gbas.site(s, skies, airport.gad)
    found = []
    for faults, beta in CASES:
        ours = gbas.binding(s, beta, airport, [faults])
        found.append(ours.p_fault / gbas.binding(s, beta, grid, [faults]).p_fault)
    return found


def main() -> int:
    """Print a Markdown table; exit 1 if the grid finds a sky that is worse by 0.1 %."""
    print("| Airport | One fault | Two | Two, 1 % common cause |\n|:--|:--|:--|:--|")
    largest = 0.0
    for name, (s, airport) in AIRPORTS.items():
        found = ratios(s, airport)
        largest = max(largest, *found)
        print(f"| {name} | {' | '.join(f'{ratio:.4f}' for ratio in found)} |", flush=True)
    return int(largest > 1.001)


if __name__ == "__main__":
    raise SystemExit(main())
