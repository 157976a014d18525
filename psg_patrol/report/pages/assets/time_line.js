// The time line: which stretch of the shift it shows, and its rows.

class TimeLine {
  constructor(run, lines, clock, end, onSeek) {
    Object.assign(this, { run, lines, clock, end: end || 1, inView: new Set() });
    this.table = document.getElementById("lines");
    this.menu = document.getElementById("show");
    this.stretch = [0, this.end];
    // The rows of a long list are drawn only as they come into view.
    const isLong = this.table.closest(".long-list") !== null;
    const watcher = new IntersectionObserver((entries) => this.onView(entries));
    for (const canvas of this.table.querySelectorAll("canvas")) {
      if (isLong) watcher.observe(canvas);
      else this.inView.add(canvas);
      canvas.addEventListener("click", (event) => {
        const [start, stop] = this.stretch;
        onSeek(start + ((stop - start) * event.offsetX) / canvas.clientWidth);
      });
    }
    document.querySelectorAll("[data-sample]").forEach(drawKeySample);
  }

  onView(entries) {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) {
        this.inView.add(target);
        this.drawRow(target);
      } else {
        this.inView.delete(target);
      }
    }
  }

  /** Move the line that marks the replay's time, and turn the page if it has left the stretch. */
  show(time) {
    const length = Number(this.menu.value) || this.end;
    const start = Math.min(Math.floor(time / length) * length, this.end - length);
    if (start !== this.stretch[0] || start + length !== this.stretch[1]) {
      this.stretch = [start, start + length];
      this.redraw();
    }
    this.table.style.setProperty("--now", `${(100 * (time - start)) / length}%`);
  }

  redraw() {
    this.inView.forEach((canvas) => this.drawRow(canvas));
  }

  drawRow(canvas) {
    const track = new Track(canvas, ...this.stretch);
    const { site, state } = canvas.closest("tr").dataset;
    if (site) this.drawSite(track, Number(site));
    else if (state) track.bars(this.lines.states[state], TRACK_COLOURS.state, 8);
    else track.axis(this.clock);
  }

  drawSite(track, index) {
    const { dwell, promised } = this.run.scene.sites[index];
    const { longest, closed, marks } = this.lines.sites[index];
    const visits = this.run.visitsTo[index];
    const waits = [...visits, this.end].map((to, k) => [k ? visits[k - 1] + dwell : 0, to]);
    const showsPromise = promised !== null && promised < 3 * longest.seconds;
    const tallest = Math.max(longest.seconds, showsPromise ? 1.1 * promised : 0) || 1;
    track.teeth(waits, tallest, TRACK_COLOURS.waits);
    track.teeth([[longest.start, longest.end]], tallest, TRACK_COLOURS.longest);
    track.hatch([...closed, ...(this.lines.states["off duty"] ?? [])]);
    if (showsPromise) track.level(promised / tallest);
    track.ticks(visits);
    for (const [kind, times] of Object.entries(marks)) track.signs(kind, times);
  }
}
