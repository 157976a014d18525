// Drawing on one row of the time line, which shows the seconds from `start` to `end`.

const TRACK_COLOURS = {
  waits: "#a9c7de",
  longest: "#b8480a",
  visit: "#0b5a8f",
  state: "#66707e",
  ink: "#1c2430",
  paper: "#ffffff",
};
const TRACK_SIGNS = { miss: "✕", task: "●", failure: "▲", alarm: "!" };
const TICK_HEIGHT = 4;

class Track {
  constructor(canvas, start, end) {
    Object.assign(this, { start, end, width: canvas.clientWidth, height: canvas.clientHeight });
    const ratio = window.devicePixelRatio;
    [canvas.width, canvas.height] = [this.width * ratio, this.height * ratio];
    this.pen = canvas.getContext("2d");
    this.pen.scale(ratio, ratio);
    this.pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  }

  x(time) {
    return ((time - this.start) / (this.end - this.start)) * this.width;
  }

  /** Each wait, as [from, to], is a tooth that reaches the top after `tallest` seconds. */
  teeth(waits, tallest, colour) {
    const base = this.height - TICK_HEIGHT;
    const heights = new Float32Array(this.width);
    const perPixel = (this.end - this.start) / this.width;
    for (const [from, to] of waits) {
      const last = Math.min(this.width - 1, Math.floor(this.x(to)));
      for (let x = Math.max(0, Math.floor(this.x(from))); x <= last; x++) {
        const waited = Math.min(to, this.start + (x + 1) * perPixel) - from;
        heights[x] = Math.max(heights[x], Math.min(1, waited / tallest) * base);
      }
    }
    this.pen.fillStyle = colour;
    heights.forEach((height, x) => this.pen.fillRect(x, base - height, 1, height));
  }

  ticks(times) {
    this.pen.fillStyle = TRACK_COLOURS.visit;
    for (const x of new Set(times.map((time) => Math.floor(this.x(time))))) {
      this.pen.fillRect(Math.min(x, this.width - 1), this.height - TICK_HEIGHT, 1, TICK_HEIGHT);
    }
  }

  /** A dashed line at this share of the full height. */
  level(share) {
    const y = Math.round((this.height - TICK_HEIGHT) * (1 - share));
    this.pen.fillStyle = TRACK_COLOURS.ink;
    for (let x = 0; x < this.width; x += 7) this.pen.fillRect(x, y, 4, 1);
  }

  bars(spans, colour, inset = 0) {
    this.pen.fillStyle = colour;
    for (const [from, to] of spans) {
      const width = Math.max(1, this.x(to) - this.x(from));
      this.pen.fillRect(this.x(from), inset, width, this.height - 2 * inset);
    }
  }

  hatch(spans) {
    const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
    const pen = tile.getContext("2d");
    pen.fillStyle = TRACK_COLOURS.paper;
    pen.fillRect(0, 0, 6, 6);
    pen.fillStyle = TRACK_COLOURS.state;
    for (let k = 0; k < 6; k++) pen.fillRect(k, 5 - k, 1, 1);
    this.bars(spans, this.pen.createPattern(tile, "repeat"));
  }

  signs(kind, times) {
    const { pen } = this;
    const isRoutine = kind === "task";
    Object.assign(pen, { textAlign: "center", lineWidth: 3, strokeStyle: TRACK_COLOURS.paper });
    pen.fillStyle = isRoutine ? TRACK_COLOURS.visit : TRACK_COLOURS.ink;
    pen.font = isRoutine ? "7px sans-serif" : "bold 13px sans-serif";
    const y = isRoutine ? this.height - TICK_HEIGHT - 1 : 12;
    for (const x of new Set(times.map((time) => Math.round(this.x(time))))) {
      if (!isRoutine) pen.strokeText(TRACK_SIGNS[kind], x, y);
      pen.fillText(TRACK_SIGNS[kind], x, y);
    }
  }

  axis(clock) {
    const wanted = ((this.end - this.start) * 80) / this.width;
    const steps = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200];
    const step = steps.find((seconds) => seconds >= wanted) ?? Math.ceil(wanted / 86400) * 86400;
    const ahead = clock.shown(this.start) - this.start;
    this.pen.fillStyle = TRACK_COLOURS.state;
    const first = Math.ceil((this.start + ahead) / step) * step - ahead;
    for (let time = first; time <= this.end; time += step) {
      let words = clock.timeOfDay(time);
      if (step >= 60) words = words.slice(0, -3);
      if (words === "00:00" || step >= 86400) words = clock.day(time) || words;
      const x = Math.round(this.x(time));
      if (x + 4 + this.pen.measureText(words).width > this.width) continue;
      this.pen.fillRect(x, 4, 1, this.height);
      this.pen.fillText(words, x + 4, 15);
    }
  }
}

function drawKeySample(canvas) {
  const [track, kind] = [new Track(canvas, 0, 2), canvas.dataset.sample];
  if (kind in TRACK_SIGNS) track.signs(kind, [1]);
  else if (kind === "promise") track.level(0.3);
  else if (kind === "excused") track.hatch([[0, 2]]);
  else track.teeth([[0, 2]], 2, TRACK_COLOURS[kind]);
}
