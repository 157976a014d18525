// One patrol's visits and the attacks on it, and what they say of any moment. Times are seconds.

const MOST_STAYS = 1000; // that a trail looks back over

/** How many of the rising `values` are at most `limit`. */
function countUpTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function runningTotals(values) {
  let total = 0;
  return values.map((value) => (total += value));
}

function timesFromSteps(milliseconds) {
  return runningTotals(milliseconds).map((total) => total / 1000);
}

function isWithin(spans, time) {
  return spans.some(([start, end]) => start <= time && time < end);
}

/** The corners of the way between two sites, as [x, y]. */
function wayBetween(scene, from, to) {
  const forward = scene.bends[`${from} ${to}`];
  const numbers = forward ?? scene.bends[`${to} ${from}`] ?? [];
  const bends = [];
  for (let k = 0; k < numbers.length; k += 2) bends.push(numbers.slice(k, k + 2));
  return [scene.sites[from].stand, ...(forward ? bends : bends.reverse()), scene.sites[to].stand];
}

/** The corners of the first `share` of a way. */
function firstPartOf(way, share) {
  const lengths = way.slice(1).map(([x, y], k) => Math.hypot(x - way[k][0], y - way[k][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [k, length] of lengths.entries()) {
    if (left < length) {
      const end = way[k].map((start, axis) => start + ((way[k + 1][axis] - start) * left) / length);
      return [...way.slice(0, k + 1), end];
    }
    left -= length;
  }
  return way;
}

class Attacks {
  constructor({ plan, site, ends, lasted, caught, gains }) {
    Object.assign(this, { plan, site, caught });
    this.ends = timesFromSteps(ends);
    this.starts = this.ends.map((end, k) => end - lasted[k] / 1000).sort((a, b) => a - b);
    this.caughtSoFar = [0, ...runningTotals(caught)];
    this.gainedSoFar = gains && [0, ...runningTotals(gains)];
  }

  /** The tally of the attacks that have ended, how many are under way, and the latest outcome. */
  at(time) {
    const ended = countUpTo(this.ends, time);
    return {
      caught: this.caughtSoFar[ended],
      escaped: ended - this.caughtSoFar[ended],
      meanGain: ended && this.gainedSoFar ? this.gainedSoFar[ended] / ended : null,
      underWay: countUpTo(this.starts, time) - ended,
      latest: ended ? { ago: time - this.ends[ended - 1], caught: this.caught[ended - 1] } : null,
    };
  }
}

class Robot {
  constructor(scene, { name, sites, arrivals, drives }) {
    Object.assign(this, { scene, name, sites, drives, times: timesFromSteps(arrivals) });
  }

  /** Its latest visit, the site that it drives to if it does, and its way so far. */
  at(time) {
    const visit = Math.max(0, countUpTo(this.times, time) - 1);
    const [from, to] = [this.sites[visit], this.sites[visit + 1]];
    const drive = this.drives[visit + 1] / 1000;
    const share = 1 - (this.times[visit + 1] - time) / drive;
    if (to === from || !(share > 1e-6)) {
      return { visit, from, to: null, way: [this.scene.sites[from].stand] };
    }
    return { visit, from, to, way: firstPartOf(wayBetween(this.scene, from, to), share) };
  }

  /** The corners of its last few `legs`, and of its way since. */
  trailAt(time, legs) {
    const { visit, way } = this.at(time);
    const ways = [way];
    for (let k = visit; k > Math.max(0, visit - MOST_STAYS) && ways.length <= legs; k--) {
      const [from, to] = [this.sites[k - 1], this.sites[k]];
      if (from !== to) ways.unshift(wayBetween(this.scene, from, to));
    }
    return ways.flat();
  }
}

class Run {
  constructor(scene, { robots, attacks, legs = [] }) {
    Object.assign(this, { scene, legs, robots: robots.map((data) => new Robot(scene, data)) });
    this.visitsTo = scene.sites.map(() => []);
    for (const { sites, times } of this.robots) {
      sites.forEach((site, k) => this.visitsTo[site].push(times[k]));
    }
    this.times = this.robots.flatMap((robot) => robot.times);
    for (const times of [this.times, ...this.visitsTo]) times.sort((a, b) => a - b);
    this.attacks = {};
    for (const [name, data] of Object.entries(attacks)) this.attacks[name] = new Attacks(data);
  }

  /** How long a site has waited since the robot left it, or since the run began. */
  waitAt(site, time) {
    const visits = this.visitsTo[site];
    const count = countUpTo(visits, time);
    return count ? Math.max(0, time - visits[count - 1] - this.scene.sites[site].dwell) : time;
  }
}
