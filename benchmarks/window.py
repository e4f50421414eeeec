"""How live the window stays: during a solve, at Cancel, and when panning ten years."""

import time

import psutil
from common import open_window, shared, show_setup, spin_until, timed

from caesgui import api
from solver.analysis.valuation import Valuation


def pause(seconds: float) -> float:
    end = time.perf_counter() + seconds
    return spin_until(lambda: time.perf_counter() > end)


def main() -> None:
    window = open_window()
    setup = api.load(shared("cases/caes_reserves.toml"))
    show_setup(window, setup)
    spin_until(lambda: not window.solving.live.busy)
    pause(0.5)

    slider, timeline = (
        window.inspector.forms["plant"].editor("storage_hours").slider,
        window.centre.scenario_view.dispatch.timeline,
    )

    def edit() -> None:
        slider.setValue(slider.value() + 1)
        spin_until(lambda: timeline.result.case.plant == window.session.setup(window.centre.subject).plant)
        timeline.viewport().repaint()

    print(f"Edit to redrawn chart, a CAES year and its twin: {1000 * timed(edit, 21, time.perf_counter):.0f} ms")
    slider.setValue(slider.value() - 21)

    began = time.perf_counter()
    window.run()
    stall = max(spin_until(lambda: not window.jobs.running), pause(0.3))
    print(f"Run of a CAES year and its twin: {time.perf_counter() - began:.1f} s; longest stall {1000 * stall:.0f} ms")

    window.run()
    pause(2)
    seconds = timed(window.cancel, clock=time.perf_counter)
    print(f"Cancel: {1000 * seconds:.0f} ms; processes left: {len(psutil.Process().children(recursive=True))}")

    decade = api.load(
        shared("cases/pumped_hydro.toml"), changes={"prices.files": [str(shared("prices/ercot_houston_2012-2021.csv"))]}
    )
    result = api.solve(decade)
    window.session.keep(show_setup(window, decade), Valuation({"main": result}))
    pause(0.5)
    frames = {}
    for name, hours in (("a week", 168), ("a month", 730), ("a year", 8760), ("nine years", 78840)):
        starts = iter(range(0, 8000, 200))

        def frame(hours: int = hours, starts: object = starts) -> None:
            start = next(starts)
            timeline.show_span(start, start + hours)
            timeline.viewport().repaint()

        frames[name] = timed(frame, 40, time.perf_counter)
        ratio = frames[name] / frames["a week"]
        print(f"Panning ten years, {name} in view: {1000 * frames[name]:.0f} ms a frame, {ratio:.1f}x a week's")
    window.solving.stop()


if __name__ == "__main__":
    main()
