"""Your own station: the weighted solution, a day's availability, and the limits."""
