import os
import shutil
import signal
import socket
from pathlib import Path

import psutil
import pytest
import requests
from playwright.sync_api import expect

from sweep.cli import main
from tests.sweep.support import SMALL_GP, TARDY, mlflow_runs, run, table

CELLS = ["formula tournament_size=2", "formula tournament_size=5"]


def open_artifact(page, run_name, file):
    page.get_by_role("link", name=run_name, exact=True).first.click()
    page.get_by_role("tab", name="Artifacts").click()
    page.get_by_text(file, exact=True).first.click()


def test_the_link_opens_the_cells_their_charts_their_rules_and_the_report(open_page, start):
    page = open_page()
    sweep = ["-m", "problem.n=8", *SMALL_GP, "runs=1", "gp.tournament_size=2,5"]
    assert run(*sweep, "tracking=mlflow", "report=true") == 0
    ui = start(TARDY, "ui", "--port=0")
    link = ui.until_it_says(r"http://\S+\n")[0].strip()
    sockets = psutil.Process(ui.process.pid).net_connections()
    assert [each.laddr.ip for each in sockets] == ["127.0.0.1"]
    requested = []
    page.on("request", lambda request: requested.append(request.url))

    page.goto(link)
    for heading in ("gp.tournament_size", "test_mado"):
        expect(page.get_by_role("columnheader", name=heading).first).to_be_in_viewport()
    for name in CELLS:
        expect(page.get_by_role("link", name=name)).to_be_in_viewport()
    expect(page.get_by_placeholder("Ask a question")).not_to_be_visible()
    page.screenshot(path="table.png")

    page.goto(f"{page.url}&compareRunsMode=CHART")
    charts = page.get_by_test_id("experiment-view-compare-runs-card")
    for metric, mark in (
        ("test_mado", ".barlayer .point"),
        ("best_so_far", ".scatterlayer .trace"),
    ):
        chart = charts.filter(has_text=metric).first
        expect(chart.locator(mark).nth(1)).to_be_attached()
        for name in CELLS:
            expect(chart).to_contain_text(name)
    page.screenshot(path="charts.png")

    open_artifact(page, CELLS[1], "best_program.txt")
    expect(page.locator("pre").last).to_contain_text(table("runs")[1]["program"])
    page.screenshot(path="rule.png")

    page.goto(link)
    open_artifact(page, "formula-setvar3", "report.html")
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("formula-setvar3")
    page.screenshot(path="report.png")
    assert all("//127.0.0.1:" in url for url in requested if url.startswith("http"))

    ui.signal(signal.SIGINT)
    assert ui.status() == 0
    assert not ui.processes()
    assert "Traceback" not in ui.output and "Warning" not in ui.output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "no MLflow store at"),
        (["--uri", "mlruns"], "must be a database URL"),
        (["tracking.uri=sqlite:///notes.txt", "--port=0"], "not a database"),
        (["--port", "70000"], "65535"),
        (["runs=3"], "takes only tracking.uri"),
    ],
)
def test_bad_input_gets_one_message(arguments, message, capsys):
    Path("notes.txt").write_text("to do\n" * 100)
    assert main(["ui", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not Path("mlflow.db").exists()


def test_a_port_in_use_is_named(capsys):
    Path("mlflow.db").touch()
    with socket.create_server(("127.0.0.1", 0)) as other:
        assert main(["ui", f"--port={other.getsockname()[1]}"]) == 2
    assert "is in use" in capsys.readouterr().err


@pytest.mark.skipif(os.geteuid() == 0 and not shutil.which("setpriv"), reason="root may write")
def test_a_read_only_store_is_shown_with_the_files_that_a_server_took(make_server, start):
    server = make_server("store/mlflow.db").start()
    run("method=edd", "problem.n=8", "tracking=mlflow", f"tracking.uri={server.uri}")
    cell = mlflow_runs(server.uri)[0].info.run_id
    server.kill()
    Path("store/mlflow.db").chmod(0o444)
    Path("store").chmod(0o555)
    mortal = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    ui = start(*mortal, TARDY, "ui", "--port=0", MLFLOW_TRACKING_URI="sqlite:///store/mlflow.db")
    site = ui.until_it_says(r"(http://[^/]+)/#/experiments/1/runs\S+\n")[1]
    assert "read-only" in ui.output
    answer = requests.get(f"{site}/get-artifact", {"run_id": cell, "path": "runs.csv"})
    assert answer.text.startswith("cell,method,")
