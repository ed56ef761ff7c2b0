"""No password, of any shape, may reach a file, a stream or a store."""

import json
import os
import random
import re
import socket
import string
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import pytest
from sqlalchemy import make_url

from solvers.core.errors import InputError
from sweep.cli import main
from sweep.common.passwords import masked, without_passwords
from sweep.common.urls import checked_url
from tests.sweep.postgres import free_port
from tests.sweep.support import SMALL_GP, UNTRACKED

ROUNDS = int(os.environ.get("TARDY_PASSWORD_ROUNDS", "6"))
# It stands on both sides of every awkward character, so any part of a password gives itself away.
MARK = "Zq7x"
AWKWARD = [*string.punctuation, " ", "é", "://", "***", "${", "%40", "', '", ": ", "&a=", "@h/"]
USERS = ["me", "me@srv", "", "m%3Ae"]
TINY = [*UNTRACKED, "problem.n=6", "problem.T=0.6", "problem.R=[0.2,0.6,1.0]"]
STUDY = [*TINY, "tune.budget=400", "tune.seeds=1", "tune.final_seeds=2", "tune.trials=1"]


def a_password(rng):
    inner = "".join(rng.choice(AWKWARD) + MARK for _ in range(rng.randrange(4)))
    return rng.choice(["", "", "12", "12/", rng.choice(AWKWARD)]) + MARK + inner


def a_url(rng, port=5432):
    password = a_password(rng)
    spelt = rng.choice([password, quote(password, "")])
    scheme = rng.choice(["postgresql", "postgresql+psycopg", "http"])
    place = f"127.0.0.1:{port}/db"
    if rng.random() < 0.75:
        return f"{scheme}://{rng.choice(USERS)}:{spelt}@{place}{rng.choice(['', '?a=b'])}"
    # In a query, & ends a value for every reader.
    key = rng.choice(["password", "sslpassword", "PWD", "token", "access_token"])
    return f"{scheme}://me@{place}?{key}={spelt.replace('&', '%26')}{rng.choice(['', '&a=b'])}"


def assert_nowhere(capfd, context):
    for text in capfd.readouterr():
        assert MARK.lower() not in text.lower(), f"{context}\n{text}"
    for file in Path().rglob("*"):
        if file.is_file() and file.name != "given.yaml":
            assert MARK.encode() not in file.read_bytes(), f"{context}\n{file}"


def test_masking_leaves_no_part_of_a_password():
    rng = random.Random(0)
    for _ in range(500 * ROUNDS):
        url = a_url(rng)
        assert MARK not in masked(url), url
        assert masked(masked(url)) == masked(url), url
        for message in f"cannot read {url!r}: why", f"cannot read {url}: why", repr([url, url]):
            assert MARK not in without_passwords(message), message


def test_a_url_is_refused_or_its_driver_finds_the_password_where_we_do():
    rng, accepted = random.Random(1), 0
    for _ in range(2000):
        password = a_password(rng).replace("%", "")
        with suppress(InputError):
            url = make_url(checked_url("key", f"postgresql://me@srv:{password}@host:1/db"))
            assert (url.username, url.password, url.host) == ("me@srv", password, "host")
            accepted += 1
    assert accepted > 1800


@pytest.mark.parametrize(
    "text",
    [
        "sqlite:///C:/runs/a@b.db",
        "http://tracker:5000/user/me@lab/proxy",
        "postgresql://me@host:5432/db?sslmode=require",
        "postgresql://me:${oc.env:SECRET}@host/db",
        "--start '2026-03-02 08:00'",
    ],
)
def test_what_holds_no_password_stays_as_it_is(text):
    assert masked(text) == without_passwords(text) == text


def commands_with(url):
    """The right ways to give a URL, and the wrong ones that a person might try."""
    edd = ["run", *TINY, "method=edd"]
    for key in "tracking.uri", "tracking.url", "tracking", "+tracking.uri", "executor.address":
        yield [*edd, "tracking=mlflow", f"{key}={url}"]
    yield [*edd, "-m", f"tracking.uri='{url}'", "--cfg"]
    yield [*edd, f"tracking={{uri:{url}}}", "--cfg"]
    yield [*edd, "tracking.uri=${oc.env:URL}", "--cfg", "--package", "tracking.uri"]
    yield [*edd, "executor=cluster", f"executor.address={url}", "--cfg"]
    yield [*edd, "given.yaml"]
    yield [*edd, f"seed={url}"]
    yield [*edd, url]
    yield [*edd, f"--uri={url}"]
    yield ["tune", *STUDY, f"tune.storage={url}"]
    yield ["tune", *STUDY, f"tune.storage={url}", "--cfg"]
    yield ["ui", "--uri", url, "--port=0"]
    yield ["ui", url]
    yield [url]


def test_no_command_shows_or_writes_a_password(capfd, monkeypatch):
    rng, port, look_up = random.Random(2), free_port(), socket.getaddrinfo
    strangers = []

    def only_loopback(host, *more, **options):
        """No library may take a part of a password for a host."""
        if host != "127.0.0.1":
            strangers.append(host)
            raise socket.gaierror("not looked up")
        return look_up(host, *more, **options)

    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)
    for _ in range(ROUNDS):
        url = a_url(rng, port)
        monkeypatch.setenv("URL", url)
        Path("given.yaml").write_text(f"tracking:\n  uri: {rng.choice([url, json.dumps(url)])}\n")
        for command in commands_with(url):
            with suppress(SystemExit):
                main(command)
            assert_nowhere(capfd, command)
        with monkeypatch.context() as patch:
            patch.setenv("MLFLOW_TRACKING_URI", url)
            main(["run", *TINY, "method=edd", "tracking=mlflow"])
        assert_nowhere(capfd, url)
    assert not strangers
    assert any(re.search(r"[:=]\*\*\*", f.read_text()) for f in Path().rglob("config.yaml"))


def test_stores_that_take_the_password_get_no_copy_of_it(postgres, capfd):
    rng = random.Random(3)
    mlflow, optuna = postgres.new_database(), postgres.new_database()
    for number in range(max(1, ROUNDS // 6)):
        user, password = f"u{number}@srv", f"{a_password(rng)}' :{MARK}"
        postgres.add_user(user, password)
        spelt = re.sub(r"[%@{]", lambda found: quote(found[0]), password)
        uri = f"postgresql://{user}:{spelt}@{mlflow.rpartition('@')[2]}"
        storage = (
            re.sub(r"//.*@", "//", optuna) + f"?user={quote(user)}&password={quote(password, '')}"
        )
        stores = ["tracking=mlflow", "report=true", f"tracking.uri={uri}", f"seed={number}"]
        assert main(["run", *TINY, *SMALL_GP, "runs=2", *stores]) == 0
        assert main(["tune", *STUDY, *stores, f"tune.storage={storage}"]) == 0
        assert_nowhere(capfd, password)
        assert len(list(Path().glob("mlartifacts/*/artifacts/report.html"))) == 2 * (number + 1)
    runs, studies = postgres.dump(mlflow), postgres.dump(optuna)
    assert ":***@" in runs and "tardy-formula" in studies
    assert MARK not in runs + studies
