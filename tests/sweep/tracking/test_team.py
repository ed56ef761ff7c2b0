"""The recipe of docs/tracking.md: a server on PostgreSQL, and a client on another machine."""

import re
import shlex
import sys
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect

from tests.sweep.machines import needs_namespaces
from tests.sweep.postgres import Postgres
from tests.sweep.support import SMALL_GP, TARDY
from tests.sweep.tracking import servers
from tests.sweep.tracking.servers import MLFLOW, READY, hiding

DOCS = Path(__file__).parents[3] / "docs" / "tracking.md"
CELLS = 2
# The requests by which MLflow's page lists a run's files, and shows or downloads one.
EVERY_ARTIFACT = """async run => {
    const get = async (address, path) => {
        const answer = await fetch(`${address}?${new URLSearchParams({run_uuid: run, path})}`);
        if (!answer.ok) throw Error(`${path}: ${answer.status}`);
        return answer;
    };
    const walk = async folder => {
        const {files} = await (await get("ajax-api/2.0/mlflow/artifacts/list", folder)).json();
        const found = [];
        for (const {path, is_dir} of files) {
            if (is_dir) found.push(...await walk(path));
            else found.push([path, await (await get("get-artifact", path)).text()]);
        }
        return found;
    };
    return walk("");
}"""


def recipe(database, host, folder):
    """The documented variables and command, with this test's places."""
    block = re.search(r"```sh\n((?:export .*\n)+)mlflow (server[^`]+)```", DOCS.read_text())
    variables = dict(word.split("=") for word in shlex.split(block[1]) if "=" in word)
    command = block[2].replace("\\\n", "").replace("postgresql://mlflow@localhost/mlflow", database)
    command = command.replace("/srv/mlflow", str(folder)).replace("tracker:5000", f"{host}:*")
    return variables, [MLFLOW, *shlex.split(command)]


@needs_namespaces
def test_every_artifact_opens_in_a_browser_though_every_25th_request_is_refused(
    network, start, open_page
):
    tracker, laptop = network.add_machine(), network.add_machine()
    for folder in "tracker", "laptop":
        Path(folder).mkdir()
    with closing(Postgres(tracker)) as postgres:
        database = postgres.new_database()
        variables, command = recipe(database, tracker.address, Path("tracker").absolute())
        server = start(*hiding("laptop", *command), machine=tracker, cwd="tracker", **variables)
        server.until_it_says(READY)
        proxy = [servers.__file__, "gate", tracker.address, 8080, 5000, 25]
        gate = start(sys.executable, *proxy, machine=tracker)
        gate.until_it_says("listening")

        sweep = ["-m", "executor=inline", "problem.n=8", *SMALL_GP, "runs=2"]
        sweep.append(f"seed=range({CELLS})")
        job = start(
            *hiding("tracker", TARDY, "run", *sweep, "out=out"),
            machine=laptop,
            cwd="laptop",
            MLFLOW_TRACKING_URI=f"http://{tracker.address}:8080",
            MLFLOW_HTTP_REQUEST_TIMEOUT=120,
        )
        assert job.status() == 0
        assert "warning" not in job.output and "lacks" not in job.output
        assert '" 429' in gate.output
        assert [path.name for path in Path("laptop").iterdir()] == ["out"]
        rows = postgres.sql("SELECT run_uuid, status FROM runs", database).split()
        assert [row.split("|")[1] for row in rows] == ["FINISHED"] * (1 + CELLS)

        page, site = open_page(laptop, tracker.address), f"http://{tracker.address}:5000"
        parent = postgres.sql("SELECT run_uuid FROM runs ORDER BY start_time", database).split()[0]
        page.goto(f"{site}/#/experiments/1/runs/{parent}/artifacts/report.html")
        expect(page.frame_locator("iframe").locator("h1")).to_have_text("formula-setvar3")
        opened = {}
        for row in rows:
            for name, text in page.evaluate(EVERY_ARTIFACT, row.split("|")[0]):
                opened.setdefault(name, []).append(text.encode())

    out = Path("laptop/out")
    for file in [*out.glob("tables/*"), *out.glob("programs/*"), out / "report.html"]:
        assert opened[str(file.relative_to(out))] == [file.read_bytes()]
    for name in "results.csv", "runs.csv", "history.csv", "best_program.txt":
        assert len(opened[name]) == CELLS
    assert {"config.yaml", "summary.csv"} <= opened.keys()
    assert not tracker.has_tried_to_leave
