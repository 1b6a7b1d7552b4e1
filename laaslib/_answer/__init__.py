"""Your own station: what it tolerates, as data and in words."""
