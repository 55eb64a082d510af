"""Who may reach the page, and what an upload can do."""

import subprocess
import sys
from io import BytesIO
from pathlib import Path

import pytest

import certify
from certify.app import folder, server
from tests.certify.app.served import FAIRLOT

TABLE = b"Name,First choice\nAnn,Art\n"


def test_the_address_is_on_loopback_and_has_a_long_token(served):
    assert served.address == f"http://127.0.0.1:{served.port}{served.root}" and len(served.root) > 32
    with server._listener(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("page", ["", "static/app.css", "job", "lottery/files", "download/lottery-1/key.csv"])
def test_nothing_is_served_without_the_whole_token(served, page):
    token = served.root.strip("/")
    for root in ("/", f"/{token[:-1]}/", f"/{token}x/", f"/{token.swapcase()}/", "/%C3%A9%FF/", f"/x/{token}/"):
        response = served.request("GET", root + page)
        assert response.status == 403 and token not in response.text


def test_other_hosts_are_refused(served):
    port = served.port
    for host in (f"site.example:{port}", f"127.0.0.1.example:{port}", "127.0.0.1", f"127.0.0.1:{port + 1}", ""):
        assert served.request("GET", served.root, Host=host).status == 403
    assert served.request("GET", served.root, Host=f"localhost:{port}").status == 200


def test_other_origins_change_nothing(served):
    def send(origin):
        path, form = served.root + "lottery/files/example", "application/x-www-form-urlencoded"
        return served.request("POST", path, "example=clubs", Origin=origin, Content_Type=form).status

    own = f"http://127.0.0.1:{served.port}"
    for origin in ("http://site.example", "null", "http://127.0.0.1", own + "0", own.replace("http", "https")):
        assert send(origin) == 403
    assert not any(served.folder.iterdir())
    assert send(own) == 303 and any(served.folder.iterdir())


def test_a_page_may_load_nothing_from_outside_and_cannot_be_framed(served):
    policy = served.get("").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy


def test_an_uploaded_name_never_becomes_a_path(served):
    names = ["../../out.csv", f"{served.folder.parent}/out.csv", "..\\out.csv", "settings.json/..", "a.py", "x" * 999]
    for name in names:
        assert served.post("lottery/files/upload", choices=(name, BytesIO(TABLE))).status == 303
    written = {path.relative_to(served.folder.parent) for path in served.folder.parent.rglob("*") if path.is_file()}
    assert written == {Path("folder/lottery-1/choices.csv"), Path("folder/lottery-1/settings.json")}


def test_only_the_downloads_can_be_downloaded(served):
    served.post("lottery/files/example", example="clubs")
    (outside := served.folder.parent / "key.csv").write_text("private")
    for path in ("../key.csv", "%2e%2e/key.csv", f"x/{outside}", "lottery-1/settings.json", "lottery-1/choices.csv"):
        assert served.get(f"download/{path}").status == 404
    outside.unlink()


def test_no_form_can_name_a_file_to_read(served):
    served.post("lottery/files/example", example="clubs")
    assert served.post("lottery/files/option", option="people", value="../people.csv").status == 400


def test_uploads_have_limits(served, tmp_path, monkeypatch):
    too_long = str(server.MAX_REQUEST_BYTES + 1)
    assert served.request("POST", served.root + "lottery/files/upload", Content_Length=too_long).status == 413
    assert "This file is empty." in served.post("lottery/files/upload", choices=("a.csv", BytesIO())).text
    served.post("lottery/files/upload", choices=("wide.csv", BytesIO(b"Name,First choice\nAnn," + b"x" * 140_000)))
    assert "This cannot be read yet" in served.get("lottery/files").text
    monkeypatch.setattr(folder, "MAX_FILE_BYTES", len(TABLE) - 1)
    with pytest.raises(certify.BadInput, match="a file may have at most"):
        folder.Folder(tmp_path).store("choices", "a.csv", TABLE)
    assert not any(tmp_path.iterdir())


def test_a_folder_or_port_in_use_is_bad_input(served, tmp_path):
    for words, cause in (([served.folder], "using this folder"), ([tmp_path, "--port", str(served.port)], "--port")):
        done = subprocess.run([*FAIRLOT, "app", *words, "--no-browser"], capture_output=True, text=True, timeout=60)
        assert done.returncode == 2 and cause in done.stderr


def test_other_commands_do_not_import_the_framework():
    imports = "import sys, certify.cli.main, certify.cli.solve, certify.cli.draw, certify.app.tasks.solving"
    subprocess.run(
        [sys.executable, "-c", f"{imports}; assert not {{'flask', 'waitress'}} & {{*sys.modules}}"], check=True
    )
