"""What hooks and extensions commonly import from Cookiecutter, for a Python that does not have it."""

__version__ = "2.7.1"
