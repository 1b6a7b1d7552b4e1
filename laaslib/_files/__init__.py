"""Readers of what people write: parameters, study files and almanacs."""
