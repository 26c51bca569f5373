"""The dashboard in Chromium, against a real daemon. One file, so that one browser serves it all.

Every test also fails on any error or warning in the browser's console.
"""
import json
import math
import os
import re
import subprocess

import pytest
from browser import LAPTOP, PHONE, Browser
from flow_samples import csv
from harness import Daemon, noisy_jet, quick_job, slow_job
from layer_samples import layer, layer_job
from plots import Plot
from selenium.webdriver import ActionChains, Keys

HOSTILE = "<img src=x onerror=alert(1)>"
PLATE = quick_job(x={"start": 400, "end": 2000, "steps": 60})


@pytest.fixture(scope="module")
def chromium():
    started = Browser()
    yield started
    started.close()


@pytest.fixture
def daemon(tmp_path):
    started = Daemon(tmp_path / "data", "--workers", 2).start()
    yield started
    started.stop()


@pytest.fixture
def page(chromium, daemon, tmp_path):
    """The browser. page.visit(address) loads a view of this test's daemon."""
    chromium.visit = lambda address: chromium.open(f"{daemon.url}/{address}")
    chromium.emulate()
    chromium.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    chromium.devtools("Storage.clearDataForOrigin", origin=daemon.url, storageTypes="all")
    yield chromium
    chromium.driver.get("about:blank")
    assert chromium.console() == []


def shown(page, daemon):
    """The job or sweep that the page goes to, once it has succeeded, and its result."""
    path = page.until(lambda: re.match(r"#(/(?:jobs|sweeps)/\w+)", page.address))[1]
    page.find(".heading .badge.succeeded")
    page.settle()
    return daemon.read(f"/v1{path}"), daemon.read(f"/v1{path}/result")


def download(page, text, folder, name):
    page.click(text, "a.button")
    return page.until(lambda: (folder / name).exists() and (folder / name).read_bytes(), name)


def check_downloads(page, daemon):
    page.find("[aria-label=Download]")
    for link in page.all("[aria-label=Download] a"):
        assert daemon.get(link.get_attribute("href").removeprefix(daemon.url)).expect(200).body


def curl_command(page):
    page.click("Copy as curl")
    command = page.find("dialog textarea").get_property("value")
    page.press(Keys.ESCAPE)
    page.gone("dialog")
    return command


def run_in_shell(command, **environment):
    done = subprocess.run(["sh", "-c", command], capture_output=True, check=True, timeout=100,
                          env={"PATH": os.environ["PATH"], **environment})
    return json.loads(done.stdout)


def only_refusals(page, status):
    """The browser itself logs each reply of 400 or more."""
    logged = page.until(page.console, "the refusal to be logged")
    assert all(f"status of {status}" in message for message in logged), logged


def test_from_an_empty_server_to_the_sound_of_a_jet(page, daemon, tmp_path):
    page.visit("")
    page.find("h2", "No jobs yet")
    page.click("Mach 0.9 jet", '.examples a[href$="=jet"]')
    page.type("/job/wave/strouhal", "0.3")
    page.click("Run", ".launch button")
    job, result = shown(page, daemon)
    assert job["job"]["wave"]["strouhal"] == 0.3
    page.find("[aria-label=Accuracy]", f"{100 * result['error_estimate']:.2g}%")

    plot = Plot(page, "Field")
    assert plot.titles == ["x/D", "r/D"]
    assert plot.stretch == pytest.approx(1, abs=0.01)
    assert Plot(page, "N-factor").curves[""] == [*map(list, zip(result["x"], result["n_factor"]))]

    # Far outside the jet, crests are red and troughs blue, until the saturation is taken off.
    field = daemon.read(f"/v1/jobs/{job['id']}/field?x_min=15&x_max=24&y_min=6&y_max=7")
    row = field["re"][0]
    spots = [[field["x"][row.index(pick(row))], field["y"][0]] for pick in (max, min)]
    crest, trough = plot.colours(spots)
    assert crest[0] - crest[2] > 30 and trough[2] - trough[0] > 30
    page.click("Play")
    page.until(lambda: (now := plot.colours(spots)[0])[2] - now[0] > 20, "the crest to pass")
    page.click("Pause")
    page.find("input[type=range]").send_keys(Keys.HOME)
    assert all(min(colour) > 240 for colour in plot.colours(spots))

    page.click("u", "[aria-label=Variable] label")
    page.settle()
    drag = ActionChains(page.driver).click_and_hold(page.find(plot.selector))
    drag.move_by_offset(150, -60).release().perform()
    zoomed = plot.range("x")
    assert 10 < zoomed[0] < zoomed[1] < 20
    page.driver.refresh()
    assert plot.range("x") == pytest.approx(zoomed, rel=1e-4)
    assert plot.read("return chart.scales.bar.options.title.text") == "Re u′"

    name = f"owns-{job['id']}"
    assert json.loads(download(page, "JSON", tmp_path, f"{name}.json")) == result
    assert download(page, "HDF5", tmp_path, f"{name}.h5").startswith(b"\x89HDF")
    page.find("[aria-label='Save Field as PNG']").send_keys(Keys.ENTER)
    page.until((tmp_path / "Field.png").exists, "the picture to be saved")


def test_a_probe_is_drawn_smoothly_between_long_steps(page, daemon):
    job, _ = daemon.run(PLATE)
    page.visit(f"#/jobs/{job['id']}?probes=real")
    [curve] = Plot(page, "Probes").curves.values()
    field = daemon.read(f"/v1/jobs/{job['id']}/field?nx=4000&y_max=0.1")
    wall, peak = field["re"][0], max(field["re"][0])
    assert len(curve) > 5 * 60
    for x, value in curve:
        assert value == pytest.approx(wall[round((x - 400) / 1600 * 3999)], abs=0.03 * peak)
    check_downloads(page, daemon)


def test_each_output_shows_its_error_and_a_result_that_has_none_still_shows(page, daemon):
    page.visit("#/run?example=far-field")
    page.click("Run", ".launch button")
    _, result = shown(page, daemon)
    arc, = result["observers"]
    assert result["warnings"] == []
    page.find("[aria-label=Accuracy] tr", f"radius 50{100 * arc['error_estimate']:.2g}%, met")
    page.find("[aria-label='Level along the arc']", "The sound is projected")
    for sign, edge in zip((-1, 1), Plot(page, "Level").band, strict=True):
        assert edge == pytest.approx([level + 20 * math.log10(max(1 + sign * error, 0.1))
                                      for level, error in zip(arc["level"], arc["errors"])])

    for key in "errors", "projected", "continued", "error_estimate", "tolerance_met":
        del arc[key]
    del result["amplitude"], result["whereabouts"], result["numerics"]["symmetry"]
    page.script("""const [earlier, usual] = [arguments[0], fetch];
                   window.fetch = (url, options) => String(url).endsWith('/result')
                     ? Promise.resolve(Response.json(earlier)) : usual(url, options)""", result)
    address = page.address
    page.go("#/queue")
    page.go(address)
    assert Plot(page, "Level").band == [] and not page.all("[aria-label=Accuracy] tr")
    page.find("[aria-label=Accuracy]", "Within the tolerance")


def test_the_form_chooses_a_resolvents_norm_and_what_is_forced(page, daemon):
    request = quick_job(analysis="resolvent", resolvent={"gains": 1}, inlet=None)
    page.visit(f"#/run?job={daemon.run(request)[0]['id']}")
    page.choose("/job/resolvent/response/norm", "kinetic")
    page.click("v", ".ticks label")
    page.click("Run", ".launch button")
    job, result = shown(page, daemon)
    assert job["job"]["resolvent"]["forcing"]["variables"] == ["v"]
    page.find("[aria-label=Gains] .caption", "kinetic energy of the response")
    page.find("[aria-label=Gains] td", f"{result['whereabouts'][0]['forcing']['x']:.3g}, ")


def test_faults_show_beside_their_fields_and_json_edits_the_same_job(page, daemon):
    page.visit("#/run?example=jet")
    page.find(".verdict", "Ready")
    assert not page.all('[name="/job/numerics/tolerance"]')
    page.type("/job/flow/mach", "fast")
    page.find('[data-pointer="/job/flow/mach"] .fault', "number")
    page.find('[name="/job/flow/mach"][aria-invalid=true]')
    page.click("Run", ".launch button")
    page.until(lambda: page.all('[name="/job/flow/mach"]:focus'))
    assert daemon.read("/v1/jobs")["jobs"] == []

    page.click("JSON")
    text = page.find("textarea")
    assert json.loads(text.get_property("value"))["flow"]["mach"] == "fast"
    text.send_keys("{")
    page.find(".verdict", "not JSON")
    text.send_keys(Keys.CONTROL, "a")
    page.devtools("Input.insertText", text=json.dumps(quick_job(numerics={"tolerance": -1})))
    page.find(".verdict", "/numerics/tolerance")
    page.click("Form")
    page.find('[data-pointer="/job/numerics/tolerance"] .fault span')
    page.type("/job/numerics/tolerance", "0.05")
    page.find(".verdict", "Ready")
    page.driver.refresh()
    assert page.find('[name="/job/wave/F"]').get_property("value") == "8.6e-5"


def test_every_example_opens_ready_to_run(page, daemon):
    page.visit("#/run")
    page.find(".verdict", "Ready")
    for example in daemon.read("/v1/examples")["examples"]:
        page.go(f"#/run?example={example['id']}")
        assert page.find('[name="/job/name"]').get_property("value") == example["name"]
        page.find(".verdict", "Ready")


def test_a_result_shows_what_was_assumed_about_its_flow(page, daemon):
    flow = layer()
    job = layer_job(id=daemon.upload(csv({**flow, "v": -flow["v"]}).encode())["id"])
    for kind, request in (("jobs", job), ("sweeps", {"job": job, "vary": {"/wave/F": [1e-4]}})):
        page.visit(f"#/{kind}/{daemon.run(request, kind)[0]['id']}")
        page.find("[aria-label=Accuracy] .note.warning", "contradicts continuity")
        page.find("[aria-label=Accuracy] .notes li", "Crocco-Busemann")
        assert len(page.all("[aria-label=Accuracy] .notes li")) == 1


def test_a_dropped_file_is_pictured_and_marched_through(page, daemon):
    rows = [f"{x},{y / 20},{(1 - math.tanh((y / 20 - 0.5) / (0.1 + 0.02 * x))) / 2}"
            for x in range(6) for y in range(60)]
    drop = """const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([arguments[0]], arguments[1]));
              document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}))"""
    page.visit("#/run")
    page.find(".drop")
    page.script(drop, "no numbers here", "notes.txt")
    page.find(".note.bad", "notes.txt was not read")
    only_refusals(page, 422)

    page.script(drop, "\n".join(["x,y,u", *rows]), "jet.csv")
    core, outside = Plot(page, "Uploaded field").colours([[2, 0.1], [2, 1.0]])
    assert max(core) < 130 and min(outside) > 220
    assert Plot(page, "Profiles").curves["x = 5"][10] == pytest.approx([0.5, 0.5], abs=0.01)
    page.find('[data-pointer="/job/flow/geometry"] .fault', "required")
    page.choose("/job/flow/geometry", "axisymmetric")
    page.choose("either/job/wave/omega", "strouhal")
    page.type("/job/flow/mach", "0.5")
    page.type("/job/flow/reynolds", "1e4")
    page.type("/job/wave/strouhal", "0.3")
    page.click("Run", ".launch button")
    job, _ = shown(page, daemon)
    assert Plot(page, "Field").range("x") == [0, 5]

    page.click("Flows", "nav a")
    page.click("jet.csv")
    page.find("[aria-label='What was understood']", "6 × 60")
    assert page.address == f"#/flows/{job['job']['flow']['id']}"


def test_a_job_run_again_as_a_sweep_gives_an_envelope_and_a_neutral_curve(page, daemon):
    job, _ = daemon.run({**PLATE, "inlet": {"type": "mode"}})
    page.visit(f"#/jobs/{job['id']}")
    page.click("Run again with changes")
    page.click("Sweep", "summary")
    page.click("Vary a field")
    for key, value in {"from": "8e-5", "to": "1.2e-4", "count": "1"}.items():
        page.type(f"/vary/~1wave~1F/{key}", value)
    page.find('[data-pointer="/vary/~1wave~1F/count"] .fault span')
    page.type("/vary/~1wave~1F/count", "5")
    page.click("Run 5 jobs")
    sweep, _ = shown(page, daemon)
    page.until(lambda: len(page.all("[aria-label=Members] .badge.succeeded")) == 5)
    result = daemon.read(f"/v1/sweeps/{sweep['id']}/result?points=301&n=1")
    envelope = [*map(list, zip(result["x"], result["envelope"]))]
    page.until(lambda: Plot(page, "N-factors").curves["Envelope"] == envelope)
    neutral = sorted(map(list, zip(result["neutral"]["x"], result["neutral"]["F"])))
    assert len(neutral) >= 5
    page.until(lambda: sorted(sum(Plot(page, "Neutral curve").curves.values(), [])) == neutral)

    page.find("[aria-label=Transition]", "No wave reaches N = 9")
    page.type("n", "1" + Keys.ENTER)
    page.find("[aria-label=Transition]", f"x = {result['transition']['x']:.4g}")
    page.find("[aria-label=Transition]", "Late start: The wave that first reaches N = 1 ")
    check_downloads(page, daemon)
    page.click("F = 1e−4", "td a")
    page.find("a", "Its sweep")


def test_a_sweep_of_a_jet_shows_its_sound_and_what_that_lacks(page, daemon):
    waves = [{"strouhal": strouhal, "m": m} for strouhal in (0.3, 0.4) for m in (0, 1)]
    waves += [{"strouhal": 0.5, "m": 0}, {"strouhal": 0.5, "m": 1, "beta": 1}]
    vary = {"/wave": waves, "/flow/mach": [0.8, 0.9]}
    job = noisy_jet(numerics={"tolerance": 1e-3})
    sweep, result = daemon.run({"job": job, "vary": vary}, "sweeps")
    slow, fast = (sound["observers"] for sound in result["sound"])

    def levels(plot, curve):
        return [y for _, y in Plot(page, plot).curves.get(curve, [])]

    page.visit(f"#/sweeps/{sweep['id']}?st=0.4")
    assert levels("Directivity", "Mach = 0.8") == slow[0]["sum"]["level"][1]
    page.choose("group", "1")
    page.until(lambda: levels("Directivity", "m = 1") == fast[0]["modes"][1]["level"][1])
    page.find("[aria-label=Sound] .caption", "m = 0, ±1")
    page.choose("at", "45")
    page.find("h3", "Spectrum at 45°")
    *whole, bound = (row[1] for row in fast[0]["sum"]["partial"])
    assert levels("Spectrum", "Sum") == [*whole, None]
    assert levels("Spectrum", "Lower bound, lacks waves") == [bound]
    assert "Dashed: missed the tolerance" in Plot(page, "Spectrum").curves
    assert levels("Overall level", "Sum") == fast[0]["sum"]["overall"]["partial"]
    assert "Dotted: lower bound, lacks waves" in Plot(page, "Overall level").curves
    assert Plot(page, "Directivity").band[1] == pytest.approx(
        [*map(sum, zip(fast[0]["sum"]["level"][1], fast[0]["sum"]["uncertainty"][1]))])
    page.choose("st", "0.5")
    page.until(lambda: "m = 1 (failed)" in Plot(page, "Directivity").curves)

    page.choose("set", "1")
    page.driver.refresh()
    assert levels("Spectrum", "m = 0") == [row[0] for row in fast[1]["modes"][0]["level"]]
    page.find(".overall", "(lower bound)")
    check_downloads(page, daemon)
    page.click("m = 1, St = 0.5", "[aria-label=Sound] .note a")
    page.find("h2", "This job failed")


def test_one_click_sets_a_job_against_the_other_methods(page, daemon):
    job, _ = daemon.run(quick_job())
    page.visit(f"#/jobs/{job['id']}")
    page.click("Compare methods")
    page.until(lambda: len(page.all(".costs .badge.succeeded")) == 4)
    page.settle()
    curves = Plot(page, "p′ at y = 0").curves
    assert list(curves) == ["OWNS-R", "Two-way", "PSE", "OWNS-P"]
    for label, other in zip(curves, page.address.split("=")[1].split(",")):
        result = daemon.read(f"/v1/jobs/{other}/result")
        probe = result["probes"][0]
        assert result["method"] == label.lower()
        assert curves[label][-1][1] == pytest.approx(math.hypot(probe["re"][-1], probe["im"][-1]))
        assert Plot(page, label).range("x") == [400, 600]
    page.find(".costs tr", "×")

    page.click("Compare", "nav a")
    page.until(lambda: len(page.all(".work input")) == 4)
    for box in page.all(".work input")[:2]:
        box.click()
    page.click("Compare", "main button")
    assert len(Plot(page, "N-factor").curves) == 2


def test_a_job_run_again_keeps_only_a_method_that_would_not_be_chosen(page, daemon):
    def method_in_form(job):
        page.visit(f"#/run?job={daemon.run(job)[0]['id']}")
        return page.find('select[name="/job/method"]').get_property("value")

    assert method_in_form(quick_job(method="two-way")) == "two-way"
    assert method_in_form(quick_job()) == "auto"
    page.find(".verdict", "Ready to run (OWNS-R).")
    page.visit("#/run?example=jet")
    page.find(".verdict", "Ready to run (Two-way).")


def test_the_spectrum_shows_every_mode_on_the_solver_s_own_filter(page, daemon):
    job, _ = daemon.run(quick_job())
    page.visit(f"#/jobs/{job['id']}")
    page.click("Spectrum")
    page.find("h2", "Converged modes")
    _, result = shown(page, daemon)
    plot = Plot(page, "Spectrum")
    curves = plot.curves
    for direction in ("downstream", "upstream"):
        assert curves[direction.title()] == [
            mode["alpha"] for mode in result["modes"] if mode["direction"] == direction]
    assert [curves["β⁺"], curves["β⁻"]] == [result["recursion"][key] for key in ("plus", "minus")]

    [mode] = [each for each in result["modes"] if each["alpha"] == result["inlet_alpha"]]
    decades = page.driver.execute_async_script(
        """const [recursion, alpha, done] = arguments;
           import('./assets/plot/spectrum.js').then(
             ({separation}) => done(separation(recursion, ...alpha)))""",
        result["recursion"], mode["alpha"])
    assert 10 ** -decades == pytest.approx(mode["filter_error"], rel=0.05, abs=1e-9)
    assert "u′" in Plot(page, "Mode shape").curves
    check_downloads(page, daemon)


def test_a_resolvent_shows_its_gains_and_each_mode(page, daemon):
    request = quick_job(analysis="resolvent", resolvent={"gains": 2})
    del request["inlet"]
    job, result = daemon.run(request)
    page.visit(f"#/jobs/{job['id']}")
    assert Plot(page, "Gains").curves[""] == [[1, result["gains"][0]], [2, result["gains"][1]]]
    page.click("2", "[aria-label=Mode] label")
    page.find("h2", "Mode 2")
    page.settle()
    page.find("input[type=range]").send_keys(Keys.HOME)
    for name, number in (("Response", 2), ("Forcing", 3)):
        field = daemon.read(f"/v1/jobs/{job['id']}/field?variable=u&field={number}")
        assert Plot(page, name).range("bar")[1] == pytest.approx(field["max"])
    check_downloads(page, daemon)


def test_the_queue_is_live_and_filters_and_cancels(page, daemon):
    page.visit("#/queue")
    page.find("h2", "No jobs yet")
    daemon.run(quick_job(name="brief"))
    slow = daemon.submit(slow_job(name="endless"))
    page.find(f'tr[data-id="{slow}"] progress')
    page.find("tr:has(.succeeded)", "brief")

    page.choose("state", "queued,running")
    page.gone("tr", "brief")
    assert page.address == "#/queue?state=queued,running"
    page.click("Cancel")
    page.find("h2", "Nothing matches")
    assert daemon.read(f"/v1/jobs/{slow}")["state"] == "cancelled"

    page.click("Clear the filters")
    page.find("tr", "endless")
    page.type("name", "BRI")
    page.gone("tr", "endless")
    page.click("brief")
    page.click("Delete")
    page.click("Delete", "dialog button")
    page.find("tr", "endless")
    assert [job["name"] for job in daemon.read("/v1/jobs")["jobs"]] == ["endless"]


def test_tokens(page, daemon, tmp_path):
    ada, bob = daemon.client("ada"), daemon.client("bob")
    guest = daemon.client("guest", "read-only")
    own, result = ada.run(quick_job())
    page.visit(f"#/jobs/{own['id']}")
    page.type("token", "wrong" + Keys.ENTER)
    page.find(".fault", "unknown or has been revoked")
    only_refusals(page, 401)
    page.type("token", ada.token + Keys.ENTER)
    assert Plot(page, "Field").range("x") == [400, 600]
    assert json.loads(download(page, "JSON", tmp_path, f"owns-{own['id']}.json")) == result
    command = curl_command(page)
    assert ada.token not in command
    assert run_in_shell(command, OWNS_TOKEN=ada.token)["owner"] == "ada"

    page.click("Queue", "nav a")
    page.find(f'tr[data-id="{own["id"]}"]')
    theirs = bob.submit(slow_job())
    page.find(f'tr[data-id="{theirs}"]', "bob")
    assert not page.all("button", "Cancel")
    bob.post(f"/v1/jobs/{theirs}/cancel").expect(200)

    page.click("Sign out")
    page.type("token", guest.token + Keys.ENTER)
    page.click("Run", "nav a")
    page.find(".launch", "read-only")
    assert not page.find(".launch button", "Run").is_enabled()


def test_the_keyboard_alone_runs_a_job_and_works_its_plot(page, daemon):
    def tab_to(selector):
        page.find(selector)
        for _ in range(80):
            if page.script("return document.activeElement.matches(arguments[0])", selector):
                return
            page.press(Keys.TAB)
        pytest.fail(f"Tab never reaches {selector}")

    page.visit("")
    tab_to('.examples a[href$="=plate"]')
    page.press(Keys.ENTER)
    tab_to('[name="/job/name"]')
    page.press("By keyboard", Keys.ENTER)
    job, _ = shown(page, daemon)
    assert job["name"] == "By keyboard"
    tab_to("[aria-label=Variable] input")
    page.press(Keys.ARROW_RIGHT)
    assert "variable=u" in page.address
    page.settle()
    tab_to("canvas")
    whole = Plot(page, "Field").range("x")
    page.press("+", Keys.ARROW_RIGHT)
    assert sum(Plot(page, "Field").range("x")) > sum(whole)
    page.press("0")
    assert Plot(page, "Field").range("x") == whole


def test_every_view_shows_a_hostile_name_as_text_and_fits_a_phone_in_the_dark(page, daemon):
    name = HOSTILE + " '$(exit 1)'"
    job, _ = daemon.run(quick_job(name=name))
    sweep, _ = daemon.run({"job": job["job"], "vary": {"/wave/F": [8e-5, 9e-5]}}, "sweeps")
    profile = "\n".join(f"{k / 10},{math.tanh(k / 10)},0" for k in range(60))
    flow = daemon.upload(f"y,u,<img>\n{profile}".encode())
    daemon.request("PATCH", f"/v1/flows/{flow['id']}", {"name": name}).expect(200)

    page.emulate(PHONE, "dark")
    page.visit("#/run")
    for address in ["#/queue", f"#/sweeps/{sweep['id']}", "#/flows", f"#/flows/{flow['id']}",
                    f"#/run?flow={flow['id']}", "#/compare", f"#/compare?jobs={job['id']}",
                    f"#/jobs/{job['id']}"]:
        page.go(address)
        page.find("main", HOSTILE)
        page.settle()
        assert not page.all("main img"), address
        assert page.script("return document.documentElement.scrollWidth") == PHONE[0], address
        unnamed = page.script(
            "return arguments[0].filter((each) => !each.ariaLabel && !each.labels?.length)",
            page.all("input, select, canvas"))
        assert unnamed == [], address
    assert run_in_shell(curl_command(page))["name"] == name

    page.emulate(LAPTOP, "dark")
    page.settle()
    plot = Plot(page, "N-factor")
    corner = [[plot.range("x")[1], 1.04 * plot.range("y")[1] - 0.04 * plot.range("y")[0]]]
    assert max(plot.colours(corner)[0]) < 60
    page.click("", "button.theme")
    assert min(plot.colours(corner)[0]) > 220


def test_without_chart_js_each_plot_says_so_and_the_rest_works(page, daemon):
    job, _ = daemon.run(PLATE)
    sweep, _ = daemon.run({"job": PLATE, "vary": {"/wave/F": [8e-5, 9e-5]}}, "sweeps")
    modes, _ = daemon.run(quick_job(analysis="modes"))
    hiding = page.devtools("Page.addScriptToEvaluateOnNewDocument",
                           source="Object.defineProperty(window, 'Chart', {set() {}})")
    try:
        for address in f"jobs/{job['id']}", f"sweeps/{sweep['id']}", f"jobs/{modes['id']}":
            page.visit(f"#/{address}")
            page.find("owns-plot", "built without Chart.js")
            page.settle()
            check_downloads(page, daemon)
    finally:
        page.devtools("Page.removeScriptToEvaluateOnNewDocument", **hiding)


def test_failures_say_what_to_do_next(page, daemon):
    page.visit("#/jobs/0123456789abcdef")
    page.find("[role=alert]", "Not found")
    only_refusals(page, 404)
    page.go("#/nowhere")
    page.click("Go to the queue")
    page.find("h2", "No jobs yet")
    page.settle()

    slow = daemon.submit(slow_job())  # now, since the limit below would refuse it outright
    daemon.stop()
    page.find("#messages", "not answering")
    page.go("#/flows")
    page.find("[role=alert]", "Check that it is running")
    port = daemon.port
    daemon.flags = ["--listen", f"127.0.0.1:{port}", "--max-job-time", "1"]
    daemon.start()
    page.click("Try again")
    page.find("h2", "No flows yet")
    assert all("net::ERR_" in message or "status of 503" in message for message in page.console())

    page.go(f"#/jobs/{slow}")
    page.find("[aria-label='This job failed']", "ask for a higher limit")
    page.find("a", "Run again with changes")
