// How exposed a site is, as a colour. It only ever darkens, so that it reads without hues too.

const EXPOSURE_COLOURS = [
  [255, 250, 214],
  [253, 196, 94],
  [226, 108, 44],
  [150, 38, 74],
  [52, 13, 66],
];

/** 1 means the fixed loop's worst; or, with break-ins, that one has had its time. */
function exposureOf(site, waited) {
  return site.exposure.reduceRight((total, term) => total * waited + term, 0);
}

function exposureColour(exposure) {
  const position = Math.min(Math.max(exposure, 0), 1) * (EXPOSURE_COLOURS.length - 1);
  const [below, above] = [Math.floor, Math.ceil].map((round) => EXPOSURE_COLOURS[round(position)]);
  const mixed = below.map((value, k) => Math.round(value + (above[k] - value) * (position % 1)));
  return `rgb(${mixed.join(", ")})`;
}

function paintExposureScale(element) {
  const stops = EXPOSURE_COLOURS.map((colour) => `rgb(${colour.join(", ")})`);
  element.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
}
