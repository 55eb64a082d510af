"""`fairlot app`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.app.server import serve

_DEFAULT_FOLDER = "fairlot-files"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        nargs="?",
        default=Path(_DEFAULT_FOLDER),
        metavar="FOLDER",
        help=f"where the page keeps its files (default: {_DEFAULT_FOLDER})",
    )
    parser.add_argument("--port", type=int, default=0, metavar="N", help="of 127.0.0.1 (default: any that is free)")
    parser.add_argument("--no-browser", action="store_true", help="print the address, and do not open it")


def run(arguments: Namespace) -> int:
    serve(arguments.folder, arguments.port, opens_browser=not arguments.no_browser)
    return 0
