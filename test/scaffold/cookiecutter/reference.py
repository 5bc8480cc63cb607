"""Runs the real Cookiecutter on a JSON list of calls from stdin, and prints the error of each.

The argument is the time at which the clock stands.
"""

import json
import logging
import os
import sys
import warnings

import arrow
from cookiecutter.main import cookiecutter

warnings.simplefilter("ignore")
logging.disable()
arrow.now = lambda zone: arrow.get(sys.argv[1]).to(zone)
# What hooks print must stay out of the reply.
reply = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def failure(arguments):
    try:
        cookiecutter(**arguments)
    except Exception as error:
        return repr(error)


json.dump([failure(arguments) for arguments in json.load(sys.stdin)], reply)
reply.close()
