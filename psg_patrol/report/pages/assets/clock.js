// The time of a run, as the log would give it.

/** Shows the seconds of a run as the log's own time. Each step is [from when, what to add]. */
class Clock {
  constructor({ steps, firstDate }) {
    this.steps = steps;
    this.firstDate = firstDate;
  }

  shown(time) {
    const begun = this.steps.filter(([start]) => start <= time);
    return time + (begun.pop() ?? this.steps[0])[1];
  }

  /** Such as "Mon 21 Dec", or nothing if the log has no dates. */
  day(time) {
    const shown = Math.round(this.shown(time));
    if (shown < this.firstDate) return "";
    const [weekday, day, month] = new Date(shown * 1000).toUTCString().split(/,? /);
    return `${weekday} ${Number(day)} ${month}`;
  }

  /** Such as "02:14:05". */
  timeOfDay(time) {
    const shown = Math.round(this.shown(time));
    if (shown >= this.firstDate) return new Date(shown * 1000).toISOString().slice(11, 19);
    const size = Math.abs(shown);
    const minutesAndSeconds = new Date(size * 1000).toISOString().slice(14, 19);
    return `${shown < 0 ? "-" : ""}${Math.floor(size / 3600)}:${minutesAndSeconds}`;
  }

  words(time) {
    return [this.day(time), this.timeOfDay(time)].filter(Boolean).join(", ");
  }
}
