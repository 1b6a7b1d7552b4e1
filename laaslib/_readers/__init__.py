"""Your own station: reading almanacs, scenario files, coordinates and settings."""
