"""Renders a JSON list of cases from stdin with the real Jinja2. A case that fails gives null."""

import json
import sys
import warnings
from collections import OrderedDict

from jinja2 import DictLoader, Environment, StrictUndefined

warnings.simplefilter("ignore")


def render(case, data):
    environment = Environment(
        undefined=StrictUndefined,
        loader=DictLoader(case.get("files", {})),
        extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"],
        **case.get("options", {}),
    )
    try:
        variables = json.loads(data)
        variables["ordered"] = OrderedDict(variables["ordered"])
        return environment.from_string(case["source"]).render(variables)
    except Exception:
        return None


request = json.load(sys.stdin)
json.dump([render(case, request["data"]) for case in request["cases"]], sys.stdout)
