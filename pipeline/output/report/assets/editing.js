// The tools that correct events: what each does, and how their buttons look.

const SNAP_PIXELS = 8;
const LOOSE_END = /[;\s]+$/;
const NOT_MEASURED = "The numbers shown are not measured again until you save the corrections and run again.";
const PROMPTS = {
  add: "Click the load to add, in either chart. Esc cancels.",
  start: "Click the new start in the event's chart. Esc cancels.",
  peak: "Click near the new peak in the event's chart. Esc cancels.",
};

class Editor {
  constructor(explorer) {
    Object.assign(this, { explorer, past: [], tool: null, earlyReason: "" });
    const grips = ["start", "peak"].map((point) => new Grip(point, explorer, (offset, reach) => this[point](explorer.chosen.time + offset, reach)));
    explorer.eventChart.onDrawn = () => explorer.chosen && grips.forEach((grip) => grip.place());
    this.takeClicks(explorer.historyChart, () => 0);
    this.takeClicks(explorer.eventChart, () => explorer.chosen.time);
    byId("reason").oninput = () => this.giveReason();
    byId("reason").onblur = () => this.reasoned && document.hasFocus() && explorer.refresh(explorer.chosen.id);
    byId("reason").addEventListener("keydown", (key) => ["Enter", "Escape"].includes(key.key) && !key.isComposing && key.target.blur());
  }

  get entries() {
    return this.explorer.work.entries;
  }

  /** The entry that the Reason field writes to. Without one, its text waits in `earlyReason` for the next correction. */
  get reasoned() {
    return this.tool === "add" ? undefined : latestEntry(this.entries, this.explorer.chosen);
  }

  takeClicks(chart, originOf) {
    chart.element.addEventListener("click", ({ clientX }) => {
      const { tool } = this;
      if (!tool || (tool !== "add" && chart !== this.explorer.eventChart)) return;
      this.arm(null);
      this[tool](originOf() + chart.timeAt(clientX), SNAP_PIXELS * chart.secondsPerPixel);
    });
  }

  /** The next click in a chart goes to this tool. Arming it again puts it away. */
  arm(tool) {
    this.tool = tool === this.tool ? null : tool;
    byId("explorer").dataset.tool = this.tool ?? "";
    say(PROMPTS[this.tool] ?? "");
    this.show();
    this.showReason();
  }

  rounded(time) {
    return Number(time.toFixed(this.explorer.report.timeDecimals + 2));
  }

  /** `change` gives the new entries. Nothing happens, but for a message, if the next run would refuse them. */
  apply(change, news, chosenId = this.explorer.chosen.id) {
    try {
      const entries = change(this.entries);
      const events = this.explorer.eventsWith(entries);
      checkStarts(entries, events);
      checkPeaks(entries, events, this.explorer.report.loadPeriod);
      if (correctionsToml(entries) === correctionsToml(this.entries)) return say("That changes nothing.");
      this.past.push({ entries: this.entries, chosenId });
      this.earlyReason = "";
      this.explorer.take(entries, chosenId);
      say(`${news} ${NOT_MEASURED}`);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      say(error.message, true);
    }
  }

  undo() {
    if (!this.past.length) return say("There is nothing to undo. Restore takes back all that was done to the chosen event.");
    const { entries, chosenId } = this.past.pop();
    this.explorer.take(entries, chosenId);
    say("Undone.");
  }

  reject() {
    const { chosen } = this.explorer;
    this.apply((entries) => withRejection(entries, chosen, this.earlyReason), chosen.kind === "excluded" ? "Accepted again." : "Rejected.");
  }

  restore() {
    this.apply((entries) => withoutChanges(entries, this.explorer.chosen), "Left to the automatic rules.");
  }

  /** Setting what the automatic rule gave is no correction. */
  set(key, value, asMeasured, news) {
    const { chosen, applied } = this.explorer;
    const automatic = asMeasured && setting(applied, chosen, key) === undefined;
    this.apply((entries) => withSetting(entries, chosen, key, automatic ? undefined : value, this.earlyReason), news);
  }

  setType(type) {
    this.set("load_type", type, type === this.explorer.chosen.loadType, "Type set.");
  }

  start(time) {
    time = Math.max(time, this.explorer.samples.span[0] + 10 ** -(this.explorer.report.timeDecimals + 2));
    this.set("start_time_s", this.rounded(time), false, "Start moved.");
  }

  peak(time, reach) {
    const { chosen, trace, samples } = this.explorer;
    if (chosen.number === null) return say("The peak of a new event is the top of its hump. You can move it after the next run.", true);
    const top = reach ? samples.peakNear(time, reach) : [time, valueAt(trace.time, trace.load, time - chosen.time)];
    if (!(top?.[1] > 0)) return say("A peak needs a load above zero.", true);
    if (top[0] < chosen.time + chosen.first || top[0] > chosen.time + chosen.last) return say("That peak lies outside this event.", true);
    this.set("peak_time_s", this.rounded(top[0]), this.isPeakOf(chosen, top[0]), "Peak moved.");
  }

  isPeakOf(event, time) {
    return Math.abs(event.time + event.peakSample - time) < 10 ** -(this.explorer.report.timeDecimals + 1);
  }

  add(time, reach) {
    const { samples, events } = this.explorer;
    const near = samples.peakNear(time, reach);
    const { from, to, top } = (near && samples.humpAt(near)) ?? {};
    if (!top) return say("No load peaks over zero and the noise there.", true);
    const known = events.find((event) => this.isPeakOf(event, top[0]) || (from <= event.time && event.time <= to));
    if (known) {
      this.explorer.choose(known);
      return say("That load belongs to this event already. To measure another hump of it, move its peak. To add a load close beside it, zoom in first.", true);
    }
    const time_s = this.rounded(top[0]);
    const entry = { ...newEntry("include", { id: `at ${time_s}`, namedBy: time_s }, this.earlyReason), load: top[1] };
    this.apply((entries) => [...entries, entry], "Added.", entry.event);
  }

  /** Puts the cursor in the Reason field, after what it holds and that text. */
  openReason(text = "") {
    const field = byId("reason");
    field.value = [field.value.replace(LOOSE_END, ""), text].filter((part, place) => part || place).join("; ");
    field.focus();
    field.setSelectionRange(field.value.length, field.value.length);
    this.giveReason();
  }

  /** A sentence that was begun outside the field. */
  takeText(text) {
    this.openReason(text);
    say("That looked like text, so its keys changed nothing and it goes into Reason. End it with Enter.", true);
  }

  giveReason() {
    const reason = byId("reason").value.replace(LOOSE_END, "").trim();
    if (!this.reasoned) return void (this.earlyReason = reason);
    this.explorer.keep({ entries: withReason(this.entries, this.reasoned, reason) });
    this.explorer.saver.show();
  }

  show() {
    const { chosen } = this.explorer;
    const pressed = (action, on) => (buttonFor(action).ariaPressed = String(on));
    for (const tool of Object.keys(PROMPTS)) pressed(tool, this.tool === tool);
    buttonFor("undo").disabled = !this.past.length;
    if (!chosen) return;
    pressed("reject", chosen.kind === "excluded");
    for (const type of ["pulsating", "slightly_breaking", "impact"]) pressed(type, (setting(this.entries, chosen, "load_type") ?? chosen.loadType) === type);
    buttonFor("restore").disabled = !entriesOf(this.entries, chosen).length;
  }

  showReason() {
    const latest = this.reasoned;
    const standard = latest && latest.reason === DEFAULT_REASONS[latest.table];
    Object.assign(byId("reason"), { value: standard ? "" : latest?.reason ?? this.earlyReason, placeholder: standard ? latest.reason : "" });
  }
}
