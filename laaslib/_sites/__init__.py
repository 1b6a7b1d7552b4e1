"""Your own station: the weighted solution, the skies of a day, and the limits that they set."""
