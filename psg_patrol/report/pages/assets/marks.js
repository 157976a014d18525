// The marks on a map. Each has a shape of its own, so that none is told by its colour alone.

function draw(parent, name, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  setAttributes(element, attributes);
  parent.append(element);
  return element;
}

function setAttributes(element, attributes) {
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
}

const SQUARE = "M-9-9H9V9H-9Z";
const DISC = "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0Z";
const MARK_SHAPES = {
  robot: ["M-7-7H7V7H-7Z", "M-3-1.5v1M3-1.5v1M-3 3.5h6"],
  intruder: ["M0-12L12 0L0 12L-12 0Z", "M0-5V1M0 5v.1"],
  caught: [DISC, "M-4 0L-1 4L4-4"],
  escaped: [SQUARE, "M-4-4L4 4M4-4L-4 4"],
  dock: ["M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0Z", ""],
  late: [DISC, ""],
};

function drawMark(parent, kind) {
  const mark = draw(parent, "g", { class: `mark ${kind}` });
  const [body, sign] = MARK_SHAPES[kind];
  draw(mark, "path", { class: "body", d: body });
  draw(mark, "path", { class: "sign", d: sign });
  return mark;
}

function moveMark(mark, [x, y], isShown = true) {
  mark.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
  mark.classList.toggle("absent", !isShown);
}

function drawKeyMark(holder) {
  const picture = draw(holder, "svg", { viewBox: "-13 -13 26 26", width: 24, height: 24 });
  drawMark(picture, holder.dataset.mark);
}
