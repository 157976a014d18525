// Finding room for the sites' names. All lengths are pixels.

const LABEL_HEIGHT = 14;
const LONGEST_LABEL = 28;
const MOST_LABELS_TRIED = 600;

function labelText(name) {
  const letters = [...name];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : name;
}

function overlap(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** The boxes that a name could take around its dot, the best first. */
function boxesAround({ x, y, radius, width }) {
  const gap = radius + 2;
  const [above, beside, below] = [y - gap - LABEL_HEIGHT, y - LABEL_HEIGHT / 2, y + gap];
  const corners = [
    [x - width / 2, below],
    [x - width / 2, above],
    [x + gap, beside],
    [x - gap - width, beside],
    [x - radius, below],
    [x + radius - width, below],
    [x - radius, above],
    [x + radius - width, above],
  ];
  return corners.map(([left, top]) => ({ x: left, y: top, width, height: LABEL_HEIGHT }));
}

/**
 * For each dot, in order of importance, a box that covers no dot, no other name and nothing that
 * is `reserved`; or undefined if there is none. A name that `isNeeded` may cover dots instead.
 */
function placeLabels(dots, [width, height], reserved) {
  const taken = dots.map(({ x, y, radius }) => {
    return { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius };
  });
  taken.push(...reserved);
  const isInside = (box) =>
    box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height;
  const isClearOf = (others) => (box) => !others.some((other) => overlap(box, other));
  return dots.map((dot, rank) => {
    const boxes = rank < MOST_LABELS_TRIED ? boxesAround(dot).filter(isInside) : [];
    let box = boxes.find(isClearOf(taken));
    if (dot.isNeeded) box ??= boxes.find(isClearOf(taken.slice(dots.length)));
    if (box) taken.push(box);
    return box;
  });
}
