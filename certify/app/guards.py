"""Keeps other programs and other sites out. Every request passes here before the pages see it.

The token is the first part of each path. A cookie would not do, since browsers send it to every port of a host.
"""

from collections.abc import Iterable
from secrets import compare_digest
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response

_REFUSAL = "Open the whole address that `fairlot app` printed. It is a new one after each start.\n"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def guarded(application: WSGIApplication, port: int, token: str) -> WSGIApplication:
    """Return the application behind a check of each request's host, origin and token."""
    names = ("127.0.0.1", "localhost")
    hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    def guard(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        host = environ.get("HTTP_HOST")
        given, _, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        is_own_site = host in hosts and environ.get("HTTP_ORIGIN") in (None, f"http://{host}")
        if not (is_own_site and compare_digest(given.encode(), token.encode())):
            return with_headers(Response(_REFUSAL, 403, mimetype="text/plain"))(environ, start_response)
        return application(environ | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": f"/{rest}"}, start_response)

    return guard


def with_headers(response: Response) -> Response:
    """Return the response with the headers that forbid outside addresses, inline scripts, framing and caching."""
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-store"
    return response
