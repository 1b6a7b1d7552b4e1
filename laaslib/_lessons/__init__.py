"""The lessons: the saved drawings and their frames, the first cell, and the exercises' checks."""
