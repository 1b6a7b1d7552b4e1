"""The one home of the version. pyproject.toml reads it from here."""

VERSION = "2.0.0"
