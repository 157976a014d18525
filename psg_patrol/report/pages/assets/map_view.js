// One run on the map. The floor and the ways are scaled; dots, names and marks keep their size.

const MAP_MARGIN = { withFloor: 14, without: 36 };
const TRAIL_LEGS = 3;
const MANY_SITES = 40;

class MapView {
  constructor(box, run) {
    Object.assign(this, { box, run, scene: run.scene });
    this.svg = draw(box, "svg", { role: "img", "aria-label": "The sites and the robot" });
    this.ground = draw(this.svg, "g");
    const [width, height] = this.scene.size;
    if (this.scene.floor) {
      const href = this.scene.floor;
      draw(this.ground, "image", { href, width, height, preserveAspectRatio: "none" });
    }
    run.legs.forEach((leg) => this.drawLeg(leg));
    this.trails = run.robots.map(() => draw(this.ground, "polyline", { class: "trail" }));
    this.ruler = draw(this.svg, "g", { class: "ruler" });
    this.dots = this.scene.sites.map((site) => {
      const dot = draw(this.svg, "circle", { class: `site ${site.kind}` });
      draw(dot, "title").textContent = site.name;
      return dot;
    });
    this.names = draw(this.svg, "g", { class: "names" });
    this.robots = run.robots.map(({ name }) => {
      const mark = drawMark(this.svg, "robot");
      if (name) draw(mark, "text", { y: -11 }).textContent = labelText(name);
      return mark;
    });
    this.marks = {};
    for (const kind of ["intruder", "caught", "escaped"]) {
      this.marks[kind] = drawMark(this.svg, kind);
    }
  }

  drawLeg({ from, to, use, words }) {
    const line = draw(this.ground, "polyline", {
      class: "leg",
      points: wayBetween(this.scene, from, to).join(" "),
      "stroke-width": 0.5 + 5 * use,
      opacity: 0.15 + 0.3 * Math.sqrt(use),
    });
    draw(line, "title").textContent = words;
  }

  toPixels(point) {
    return point.map((value, axis) => this.offset[axis] + value * this.scale);
  }

  /** Fit the map to its box and enlarge it. The sites in `first` get their names before others. */
  layOut(zoom, first) {
    const { box, scene } = this;
    const middle = this.scale ? this.middle() : scene.size.map((length) => length / 2);
    const margin = scene.floor ? MAP_MARGIN.withFloor : MAP_MARGIN.without;
    const room = [box.offsetWidth - 2, Math.max(280, 0.72 * window.innerHeight)];
    const fits = scene.size.map((length, axis) => (room[axis] - 2 * margin) / Math.max(length, 1));
    const fit = Math.max(Math.min(...fits, room[0] / 1000), 1e-3);
    const shown = [room[0], Math.floor(scene.size[1] * fit + 2 * margin)];
    this.scale = fit * zoom;
    const size = scene.size.map((length, axis) => {
      return Math.max(shown[axis], Math.floor(length * this.scale + 2 * margin - 1));
    });
    this.offset = size.map((length, axis) => (length - scene.size[axis] * this.scale) / 2);
    box.style.height = `${shown[1] + 2}px`;
    box.classList.toggle("zoomed", zoom > 1);
    setAttributes(this.svg, { width: size[0], height: size[1] });
    this.ground.setAttribute("transform", `translate(${this.offset}) scale(${this.scale})`);
    this.placeSites(size, zoom, first, this.drawRuler(size));
    this.scrollTo(middle);
  }

  middle() {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.box;
    const pixels = [scrollLeft + clientWidth / 2, scrollTop + clientHeight / 2];
    return pixels.map((value, axis) => (value - this.offset[axis]) / this.scale);
  }

  scrollTo(point) {
    const [x, y] = this.toPixels(point);
    this.box.scrollTo(x - this.box.clientWidth / 2, y - this.box.clientHeight / 2);
  }

  /** Returns the box that it takes. */
  drawRuler([, height]) {
    const perMetre = this.scale / this.scene.metresPerUnit;
    const power = 10 ** Math.floor(Math.log10(70 / perMetre));
    const metres = [5, 2, 1].map((digit) => digit * power).find((m) => m * perMetre <= 70) ?? power;
    const length = metres * perMetre;
    this.ruler.replaceChildren();
    draw(this.ruler, "path", { d: `M8 ${height - 10}v4h${length}v-4` });
    const words = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
    draw(this.ruler, "text", { x: length + 13, y: height - 4 }).textContent = words;
    return { x: 0, y: height - LABEL_HEIGHT, width: length + 55, height: LABEL_HEIGHT };
  }

  placeSites(size, zoom, first, reserved) {
    const { sites } = this.scene;
    const roomEach = Math.sqrt((Math.min(size[0], 1.5 * size[1]) * size[1]) / sites.length);
    const largest = Math.min(Math.max(roomEach / 6, 5), 13);
    const ruler = document.createElement("canvas").getContext("2d");
    ruler.font = `600 12px ${getComputedStyle(this.svg).fontFamily}`;
    const dots = sites.map((site, index) => {
      const [x, y] = this.toPixels(site.at);
      const radius = site.kind === "passed" ? 2.5 : largest * (0.55 + 0.45 * site.size);
      setAttributes(this.dots[index], { cx: x, cy: y, r: radius });
      this.dots[index].classList.toggle("chosen", first[0] === index);
      const text = labelText(site.name);
      const isNeeded = first.includes(index);
      const rank = (isNeeded ? 10 - first.indexOf(index) : 0) + site.size;
      const isMinor = site.kind === "passed" && sites.length > MANY_SITES * zoom;
      const width = isMinor ? Infinity : ruler.measureText(text).width + 4;
      return { x, y, radius, text, width, rank, isNeeded, isGuarded: site.kind === "guarded" };
    });
    this.radii = dots.map((dot) => dot.radius);
    dots.sort((a, b) => b.rank - a.rank);
    this.names.replaceChildren();
    this.namesLeftOut = 0;
    placeLabels(dots, size, [reserved]).forEach((box, k) => {
      if (box) {
        const place = { x: box.x + box.width / 2, y: box.y + 11 };
        draw(this.names, "text", place).textContent = dots[k].text;
      } else if (dots[k].isGuarded) {
        this.namesLeftOut += 1;
      }
    });
  }

  show(time, attacks, isClosed) {
    const { run, scene } = this;
    scene.sites.forEach((site, index) => {
      if (site.kind !== "guarded") return;
      const [dot, waited, closed] = [this.dots[index], run.waitAt(index, time), isClosed(index)];
      dot.setAttribute("fill", exposureColour(exposureOf(site, waited)));
      dot.classList.toggle("closed", closed);
      dot.classList.toggle("late", !closed && site.promised !== null && waited > site.promised);
    });

    run.robots.forEach((robot, k) => {
      const trail = robot.trailAt(time, TRAIL_LEGS);
      this.trails[k].setAttribute("points", trail.join(" "));
      moveMark(this.robots[k], this.toPixels(trail.at(-1)));
    });

    const target = attacks.site ?? 0;
    const { underWay, latest } = attacks.at(time);
    const [x, y] = this.toPixels(scene.sites[target].at);
    const aside = this.radii[target] + 6;
    const isFresh = latest !== null && latest.ago <= scene.loopSeconds / 6;
    moveMark(this.marks.intruder, [x - aside, y - aside], underWay > 0);
    moveMark(this.marks.caught, [x + aside, y - aside], isFresh && latest.caught);
    moveMark(this.marks.escaped, [x + aside, y - aside], isFresh && !latest.caught);
  }
}
