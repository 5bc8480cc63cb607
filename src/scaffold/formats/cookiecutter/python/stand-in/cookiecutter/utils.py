"""Helpers that behave as those of the same names in Cookiecutter."""

import os
import shutil
import stat
from contextlib import contextmanager


def simple_filter(function):
    from jinja2.ext import Extension

    def register(self, environment):
        Extension.__init__(self, environment)
        environment.filters[function.__name__] = function

    return type(function.__name__, (Extension,), {"__init__": register})


@contextmanager
def work_in(dirname=None):
    before = os.getcwd()
    os.chdir(before if dirname is None else dirname)
    try:
        yield
    finally:
        os.chdir(before)


def rmtree(path):
    def unlock_and_retry(remove, locked, _):
        os.chmod(locked, stat.S_IRWXU)
        remove(locked)

    shutil.rmtree(path, onerror=unlock_and_retry)


def make_sure_path_exists(path):
    os.makedirs(path, exist_ok=True)


def make_executable(script_path):
    os.chmod(script_path, os.stat(script_path).st_mode | stat.S_IXUSR)
