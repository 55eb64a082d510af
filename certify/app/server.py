"""Puts the steps together, and serves them on the loopback address."""

import logging
import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from flask import Flask
from waitress.server import create_server

from certify import BadInput
from certify.app import frame, jobs
from certify.app.guards import guarded
from certify.app.steps import audit, check, draw, files, lottery, publish, rules, start
from certify.files import MAX_FILE_BYTES, make_folder

MAX_REQUEST_BYTES = 3 * MAX_FILE_BYTES + 2**20  # no form has more than three files


def serve(folder: Path, port: int, opens_browser: bool) -> None:
    """Print the page's address, and serve it until the process is interrupted."""
    listener = _listener(port)
    _enter(folder)
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a request that waits its turn is no news
    server = create_server(
        guarded(_application(), port, token), sockets=[listener], threads=8, max_request_body_size=MAX_REQUEST_BYTES
    )
    address = f"http://127.0.0.1:{port}/{token}/"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(address, flush=True)
    print(f"Open that address in a browser. Everything is kept in {Path.cwd()}. Ctrl-C ends this.", file=sys.stderr)
    if opens_browser:  # in a thread, since a browser that runs in the terminal does not return
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    try:
        with suppress(KeyboardInterrupt):
            server.run()
    finally:
        jobs.abandon()


def _application() -> Flask:
    application = Flask(__package__)
    frame.install(application)
    for step in (start, files, rules, lottery, publish, draw, audit, check):
        application.register_blueprint(step.pages)
    return application


def _listener(port: int) -> socket.socket:
    if not 0 <= port < 2**16:
        raise BadInput("--port", f"expected a number from 0 to 65535, found {port}")
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise BadInput("--port", f"{port} cannot be used: {os.strerror(error.errno or 0)}") from None


def _enter(folder: Path) -> None:
    """Make the folder the working directory, so that the page's paths are those of the commands that it shows."""
    is_new = not os.path.exists(folder)
    make_folder(folder)
    try:
        if is_new:
            folder.chmod(0o700)  # it will hold people's names and choices
        os.chdir(folder)
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(os.open(".", os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)  # held until this process ends
    except BlockingIOError:
        raise BadInput(str(folder), "another `fairlot app` is using this folder; use its page, or end it") from None
    except OSError as error:
        raise BadInput(str(folder), f"cannot be used as a folder: {error.strerror}") from None
