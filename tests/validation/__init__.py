"""Redraws docs/validation.md. Run it as `python3 -m tests.validation`."""
