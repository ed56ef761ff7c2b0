import os
import re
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


def expect_the_results(page):
    """The table has the cells by name, and their results before any parameter."""
    for name in CELLS:
        expect(page.get_by_role("link", name=name)).to_be_in_viewport()
    headings = page.get_by_role("columnheader")
    value = headings.filter(has_text=re.compile("^test_value")).first
    expect(value).to_be_in_viewport()
    for parameter in headings.filter(has_text="gp.").all():
        assert parameter.bounding_box()["x"] > value.bounding_box()["x"]


def test_the_report_in_a_browser_explains_itself_and_has_ticks_on_its_front(open_page):
    page = open_page()
    words = ["-m", "method=dynamic", *SMALL_GP, "gp.fitness=absolute,relative", "runs=3"]
    assert run(*words, "gp.initial_max_depth=2", "problem.n=12", "report=true") == 0
    page.goto(Path("out/report.html").absolute().as_uri())
    page.get_by_role("link", name="Convergence and size").click()
    expect(page.get_by_text("leaves out dynamic fitness=absolute")).to_be_in_viewport()
    for words in "T is the", "R is the", "Fitness is what", "MADO is the", "Lower is better":
        expect(page.get_by_text(words).first).to_be_visible()
    page.goto(page.get_by_alt_text("fitness at each size").get_attribute("src"))
    assert page.locator("g[id^=xtick] text").count() > 1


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
    expect_the_results(page)
    parent = page.get_by_role("link", name="formula-setvar3")
    expect(page.get_by_role("gridcell", name="command", exact=True)).to_be_in_viewport()
    page.reload()
    expect_the_results(page)
    for way_back in page.go_back, page.get_by_role("link", name="Runs", exact=True).last.click:
        parent.click()
        expect(page.get_by_text("On 15 test instances").first).to_be_visible()
        way_back()
        expect_the_results(page)
    expect(page.get_by_placeholder("Ask a question")).not_to_be_visible()
    page.screenshot(path="table.png")

    page.goto(f"{page.url}&compareRunsMode=CHART")
    charts = page.get_by_test_id("experiment-view-compare-runs-card")
    for metric, mark in (
        ("test_value", ".barlayer .point"),
        ("champion_test_ratio", ".scatterlayer .trace"),
    ):
        chart = charts.filter(has_text=metric).first
        expect(chart.locator(mark).nth(1)).to_be_attached()
        for name in CELLS:
            expect(chart).to_contain_text(name)
    page.get_by_placeholder("Search metric charts").fill("best_s")
    expect(charts.filter(has_text="best_size")).to_be_visible()
    expect(charts.filter(has_text="best_so_far")).to_have_count(0)
    page.screenshot(path="charts.png")

    open_artifact(page, CELLS[1], "best_program.txt")
    expect(page.locator("pre").last).to_contain_text(table("runs")[1]["program"])
    page.screenshot(path="rule.png")

    page.goto(link)
    open_artifact(page, "formula-setvar3", "report.html")
    report = page.frame_locator("iframe")
    expect(report.locator("h1")).to_have_text("formula-setvar3")
    report.get_by_role("link", name="Words").click()
    expect(report.get_by_text("T is the tardiness factor")).to_be_in_viewport()
    expect(report.locator("h1")).not_to_be_in_viewport()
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
    answer = requests.get(f"{site}/get-artifact", {"run_id": cell, "path": "runs.csv"})
    assert answer.text.startswith("cell,method,")
