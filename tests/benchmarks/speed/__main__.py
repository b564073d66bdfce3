import importlib
import pkgutil
import sys

from threadpoolctl import threadpool_limits

from tests.benchmarks import speed


def main(arguments):
    sections = [module.name for module in pkgutil.iter_modules(speed.__path__) if module.name[0] != "_"]
    arguments = ["scaling" if word == "--scaling" else word for word in arguments]
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments = ["peers", *arguments]
    if arguments[0] not in sections:
        sys.exit(
            f"{speed.__doc__.splitlines()[0]}\nThe sections are {', '.join(sections)}. The default is peers."
        )
    section = importlib.import_module(f"{speed.__name__}.{arguments[0]}")
    with threadpool_limits(1):
        section.main(arguments[1:])


main(sys.argv[1:])
