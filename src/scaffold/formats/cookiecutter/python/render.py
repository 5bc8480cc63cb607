"""Renders with the real Jinja2, for templates whose extensions are Python code. See python-engine.ts."""

import json
import os
import sys
import traceback
from collections import OrderedDict

CONTAINERS = {"OrderedDict": OrderedDict, "dict": dict, "tuple": tuple}

# Whatever an extension prints goes to stderr, away from the messages.
replies = os.fdopen(os.dup(1), "w", encoding="ascii")
os.dup2(2, 1)


def encode(value):
    if isinstance(value, dict):
        kind = "OrderedDict" if isinstance(value, OrderedDict) else "dict"
        return {kind: [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, (list, tuple)):
        items = [encode(item) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    return value if value is None or isinstance(value, (str, int, float)) else str(value)


def decode(tagged):
    [(kind, items)] = tagged.items()
    return CONTAINERS[kind](items)


def exchange(*message):
    """Sends a message and returns the next one from Diecast, or exits if there is none."""
    print(json.dumps(encode(list(message))), file=replies, flush=True)
    return receive()


def receive():
    return json.loads(sys.stdin.readline() or sys.exit(), object_hook=decode)


def from_diecast(name):
    def call(*positional, **keywords):
        outcome, result = exchange("call", name, list(positional), keywords)
        if outcome == "failed":
            raise ValueError(result)
        return result

    return call


def create_environment(folder, names, options):
    import jinja2
    import jinja2.ext
    from jinja2 import nodes

    class Bundled(jinja2.ext.Extension):
        tags = {"now"}

        def __init__(self, environment):
            super().__init__(environment)
            environment.extend(datetime_format="%Y-%m-%d")
            environment.filters.update({name: from_diecast(name) for name in ("jsonify", "slugify")})
            environment.globals.update({name: from_diecast(name) for name in ("random_ascii_string", "uuid4")})

        def parse(self, parser):
            line = next(parser.stream).lineno
            zone = parser.parse_expression()
            pattern = parser.parse_expression() if parser.stream.skip_if("comma") else nodes.Const(None)
            is_shifted = isinstance(zone, (nodes.Add, nodes.Sub))
            args = [zone.left, pattern, nodes.Const(zone.operator), zone.right] if is_shifted else [zone, pattern]
            return nodes.Output([self.call_method("now", args, lineno=line)], lineno=line)

        def now(self, zone, pattern, *shift):
            return from_diecast("now")(zone, self.environment.datetime_format if pattern is None else pattern, *shift)

    def load(name):
        found = from_diecast("find")(name)
        return found and (*found, None)

    # Last on the path, the stand-in counts only where Cookiecutter is not installed.
    sys.path += [folder, os.path.join(os.path.dirname(__file__), "stand-in")]
    return jinja2.Environment(
        undefined=jinja2.StrictUndefined,
        loader=jinja2.FunctionLoader(load),
        extensions=[Bundled, *names],
        **options,
    )


def describe(error):
    return f"{type(error).__name__}: {getattr(error, 'message', None) or error}"


def render(environment, source, file, variables, folder):
    try:
        os.chdir(folder)
        code = environment.compile(source, file, file)
        template = environment.template_class.from_code(environment, code, environment.make_globals(None))
        return "done", template.render(**variables), variables
    except Exception as error:
        # Jinja puts the lines of templates in the traceback. Ours have relative paths.
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno) for frame in frames if not os.path.isabs(frame.filename)]
        place = places[-1] if places else (file, getattr(error, "lineno", None) or 1)
        return "failed", describe(error), *place


def main():
    try:
        environment = create_environment(*receive()[1:])
    except ModuleNotFoundError as error:
        exchange("missing", (error.name or "").split(".")[0])
    except Exception as error:
        exchange("failed", describe(error))
    else:
        request = exchange("done")
        while True:
            request = exchange(*render(environment, *request[1:]))


main()
