// One run's map, with the words around it: the intruder's plan, the tally, and where the robot is.

class Panel {
  /** `lines` is the time line's data, if the page has one. */
  constructor(element, run, loopName, lines = { states: {}, sites: {} }) {
    Object.assign(this, { element, run, loopName, lines });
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
    return `${counts} A try gains ${Math.round(meanGain)}% of a ${this.loopName}'s worst.`;
  }

  whereabouts(time) {
    const { robots, scene } = this.run;
    const name = (site) => scene.sites[site].name;
    const place = (robot) => {
      const { from, to } = robot.at(time);
      return to === null ? `at ${name(from)}` : `between ${name(from)} and ${name(to)}`;
    };
    const { states } = this.lines;
    const doing = Object.keys(states).filter((state) => isWithin(states[state], time));
    let words = `The robot is ${place(robots[0])}.`;
    if (robots.length > 1) {
      words = `${robots.map((robot) => `${robot.name} is ${place(robot)}`).join("; ")}.`;
      words += doing.map((state) => ` A robot is ${state}.`).join("");
    } else if (doing.length) {
      const last = name(robots[0].at(time).from);
      words = `The robot is ${doing.join(" and ")}; last seen at ${last}.`;
    }
    const hidden = this.map.namesLeftOut;
    return hidden ? `${words} Zoom in to see the names of ${hidden} more.` : words;
  }

  write(selector, text) {
    const element = this.element.querySelector(selector);
    if (element.textContent !== text) element.textContent = text;
  }
}
