// Joins the page's data, controls and views.

function start({ scene, runs, end, clock: clockData, lines, loopName }) {
  const byId = (id) => document.getElementById(id);
  const clock = new Clock(clockData);
  const panels = [...document.querySelectorAll(".panel")].map((element, k) => {
    return new Panel(element, new Run(scene, runs[k]), loopName, lines);
  });
  const { run } = panels.at(-1);
  const timeLine = lines && new TimeLine(run, lines, clock, end, (time) => playback.seek(time));
  const playback = new Playback(end, run.times, clock, (time) => {
    panels.forEach((panel) => panel.show(time));
    timeLine?.show(time);
  });
  let chosenSite = null;

  function layOut() {
    const [plan, zoom] = [byId("intruder").value, Number(byId("zoom").value)];
    panels.forEach((panel) => panel.layOut(plan, zoom, chosenSite));
    playback.seek(playback.time);
    timeLine?.redraw();
  }

  function replayLongestWait(site) {
    chosenSite = site;
    playback.pause();
    playback.seek(lines.sites[site].longest.start);
    layOut();
    byId("replay").scrollIntoView();
    byId("play").focus({ preventScroll: true });
    playback.play();
  }

  document.querySelectorAll("[data-mark]").forEach(drawKeyMark);
  paintExposureScale(byId("exposure-scale"));
  for (const menu of ["intruder", "zoom", "show"]) byId(menu)?.addEventListener("change", layOut);
  for (const button of document.querySelectorAll("[data-replay]")) {
    button.addEventListener("click", () => replayLongestWait(Number(button.dataset.replay)));
  }
  // A phone's address bar changes the height at every scroll, which must not move the map.
  let width = window.innerWidth;
  window.addEventListener("resize", () => {
    if (width !== window.innerWidth) layOut();
    width = window.innerWidth;
  });
  layOut();
}

start(JSON.parse(document.getElementById("data").textContent));
