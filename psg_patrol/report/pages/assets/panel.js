// One run's map, with the words around it: the intruder's plan, the tally, and where the robot is.

class Panel {
  /** `lines` is the time line's data, if the page has one. */
  constructor(element, run, lines = { states: {}, sites: {} }) {
    Object.assign(this, { element, run, lines });
    this.map = new MapView(element.querySelector(".map"), run);
  }

  layOut(plan, zoom, chosenSite) {
    this.attacks = this.run.attacks[plan];
    this.write(".plan", this.attacks.plan);
    this.map.layOut(zoom, [chosenSite, this.attacks.site]);
    if (chosenSite !== null) this.map.scrollTo(this.run.scene.sites[chosenSite].at);
  }

  show(time) {
    const isClosed = (site) => isWithin(this.lines.sites[site]?.closed ?? [], time);
    this.map.show(time, this.attacks, isClosed);
    this.write(".tally", this.tally(time));
    this.write(".whereabouts", this.whereabouts(time));
  }

  tally(time) {
    const { caught, escaped, meanGain } = this.attacks.at(time);
    const counts = `So far: ${escaped} got away, ${caught} caught.`;
    if (meanGain === null) return counts;
    if (meanGain <= 0) return `${counts} On average, it does not pay.`;
    return `${counts} A try gains ${Math.round(meanGain)}% of a fixed loop's worst.`;
  }

  whereabouts(time) {
    const { from, to } = this.run.robots[0].at(time);
    const name = (site) => this.run.scene.sites[site].name;
    const place = to === null ? `at ${name(from)}` : `between ${name(from)} and ${name(to)}`;
    const { states } = this.lines;
    const doing = Object.keys(states).filter((state) => isWithin(states[state], time));
    const words = doing.length
      ? `The robot is ${doing.join(" and ")}; last seen at ${name(from)}.`
      : `The robot is ${place}.`;
    const hidden = this.map.namesLeftOut;
    return hidden ? `${words} Zoom in to see the names of ${hidden} more.` : words;
  }

  write(selector, text) {
    const element = this.element.querySelector(selector);
    if (element.textContent !== text) element.textContent = text;
  }
}
