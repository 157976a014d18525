// The replay's time, and the button, slider and speed that move it.

const LONGEST_FRAME = 0.25; // seconds; a tab that was hidden goes on where it stopped

class Playback {
  /** `stops` are the times that the arrow keys go to. `onTime` is called at each change. */
  constructor(end, stops, clock, onTime) {
    Object.assign(this, { end, stops, clock, onTime, time: 0, frame: null });
    this.button = document.getElementById("play");
    this.slider = document.getElementById("slider");
    this.slider.max = end;
    this.button.addEventListener("click", () => (this.frame === null ? this.play() : this.pause()));
    this.slider.addEventListener("input", () => this.seek(Number(this.slider.value)));
    this.slider.addEventListener("keydown", (event) => this.onKey(event));
  }

  seek(time) {
    this.time = Math.min(Math.max(time, 0), this.end);
    const words = this.clock.words(this.time);
    this.slider.value = this.time;
    this.slider.setAttribute("aria-valuetext", words);
    document.getElementById("now").textContent = words;
    this.onTime(this.time);
  }

  play() {
    this.pause();
    if (this.time >= this.end) this.seek(0);
    this.button.textContent = "Pause";
    let before = null;
    const advance = (now) => {
      const seconds = Math.min((now - (before ?? now)) / 1000, LONGEST_FRAME);
      before = now;
      this.seek(this.time + seconds * Number(document.getElementById("speed").value));
      if (this.time < this.end) this.frame = requestAnimationFrame(advance);
      else this.pause();
    };
    this.frame = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.button.textContent = "Play";
  }

  onKey(event) {
    if (["ArrowRight", "ArrowUp"].includes(event.key)) {
      this.seek(this.stops[countUpTo(this.stops, this.time)] ?? this.end);
    } else if (["ArrowLeft", "ArrowDown"].includes(event.key)) {
      this.seek(this.stops[countUpTo(this.stops, this.time - 1e-4) - 1] ?? 0);
    } else if (event.key === " ") {
      this.button.click();
    } else {
      return;
    }
    event.preventDefault();
  }
}
