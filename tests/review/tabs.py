"""A browser's tab on the review server, without the browser."""

from fastapi.testclient import TestClient

from pipeline.review.server import create_app
from pipeline.review.session import Session
from tests.bench import read_table

PEAK = {"file": "H01-positive-1.mzML", "analyte": "sibutramine"}
BOTH = PEAK | {"files": ["H01-positive-2.mzML"]}
PASSPHRASE = "a test's passphrase"


class Tab:
    def __init__(self, folder, session=None, lang=None):
        self.session = session or Session(folder / "out", lang=lang, keys=folder / "keys")
        app = create_app(self.session, 8000, "secret")
        self.client = TestClient(
            app, base_url="http://127.0.0.1:8000", headers={"X-Token": "secret"}
        )
        self.state = self.client.get("/api/state").json()

    def post(self, route, **body):
        answer = self.client.post(f"/api/{route}", json={"revision": self.state["revision"]} | body)
        if "revision" in answer.json():
            self.state = answer.json()
        return answer

    def change(self, action, route="change", **details):
        body = {"user": "analyst 1", "reason": "a test", "action": action}
        return self.post(route, **body | details)

    def make(self, action, **details):
        answer = self.change(action, **details)
        assert answer.status_code == 200, answer.text

    def preview(self, action, **details):
        return self.change(action, "preview", reason="", **details).json()

    def sign(self, user, passphrase=PASSPHRASE):
        if not self.session.keys.of(user):
            self.client.post("/api/key", json={"user": user, "passphrase": PASSPHRASE})
        return self.post("sign", user=user, passphrase=passphrase)

    def result(self, sample="H01-positive", analyte="sibutramine"):
        results = self.session.outcome.evaluation.results
        return next(r for r in results if (r.sample, r.analyte) == (sample, analyte))

    def peak(self, file=PEAK["file"], analyte="sibutramine"):
        peaks = self.session.reviewed.table.peaks
        return next(p for p in peaks if (p.file, p.analyte) == (file, analyte))


def stored(out, table="results", **where):
    """The first row of a table with these cells; by default, of H01's sibutramine."""
    where = {"analyte": "sibutramine"} | (where or {"sample": "H01-positive"})
    return next(row for row in read_table(out / f"{table}.csv") if where.items() <= row.items())
