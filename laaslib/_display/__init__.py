"""How results are shown: drawings, their frames, wording and verdicts."""
