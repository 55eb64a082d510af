"""`fairlot app` in a process of its own, and a client that fills in its forms without a browser."""

import html
import http.client
import json
import re
import shlex
import subprocess
import sys
import time
from contextlib import chdir
from io import BytesIO
from urllib.parse import urlencode, urlsplit

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from certify.cli.main import main

FAIRLOT = [sys.executable, "-c", "import sys; from certify.cli.main import main; sys.exit(main())"]
TALKS = "Name,First choice,Second choice,Third choice\nAnn,Art,Law,Zoo\nBo,Art,Zoo,Law\nCy,Art,Law,Zoo\n"


class Served:
    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        self.process = subprocess.Popen(
            [*FAIRLOT, "app", self.folder, "--no-browser"], stdout=subprocess.PIPE, text=True
        )
        self.address = self.process.stdout.readline().strip()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def end(self, crash=False):
        self.process.kill() if crash else self.process.terminate()
        self.process.communicate()

    def request(self, method, path, body=None, **headers):
        """Return the response to exactly this request, with its body as `text`."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        connection.close()
        return response

    def get(self, page):
        return self.request("GET", self.root + page)

    def post(self, page, **fields):
        """Send a form. A pair of a name and a stream is a file."""
        if any(isinstance(value, tuple) for value in fields.values()):
            parts = {k: FileStorage(v[1], v[0]) if isinstance(v, tuple) else v for k, v in fields.items()}
            boundary, body = encode_multipart(parts)
            return self.request(
                "POST", self.root + page, body, Content_Type=f"multipart/form-data; boundary={boundary}"
            )
        body = urlencode(fields, doseq=True)
        return self.request("POST", self.root + page, body, Content_Type="application/x-www-form-urlencoded")

    def upload(self, choices):
        assert self.post("lottery/files/upload", choices=("form.csv", BytesIO(choices.encode()))).status == 303

    def options(self):
        return json.loads((self.folder / "lottery-1/settings.json").read_text())["options"]

    def job(self):
        return json.loads(self.get("job").text)

    def run(self, page, **fields):
        """Send a form that starts a job, and return its page when the job has ended."""
        assert self.post(page, **fields).status == 303
        while self.job():
            time.sleep(0.05)
        return self.get(page).text

    def hidden(self, page, name):
        return re.search(f'name="{name}" value="([^"]*)"', self.get(page).text)[1]

    def redo(self, page_text):
        """Run the commands that a page shows, and return the files that they wrote anew. None may have changed."""
        written = []
        for line in re.findall(r"<pre>(.*?)</pre>", page_text):
            words = shlex.split(html.unescape(line))[1:]
            outputs = [self.folder / words[k + 1] for k, w in enumerate(words) if w in ("-o", "--receipt", "--results")]
            before = [path.read_bytes() for path in outputs]
            for path in outputs:
                path.unlink()
            with chdir(self.folder):
                assert main(words) == 0
            assert [path.read_bytes() for path in outputs] == before, line
            written += [path.name for path in outputs]
        return written
