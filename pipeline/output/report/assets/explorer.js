// Ties the history, the table, the chosen event and the corrections together.
//
// An event's numbers are always the run's. Its `kind`, its `remarks` and whether it is `pending` follow the corrections.

class Explorer {
  constructor(report) {
    const measured = readEvents(report.events);
    for (const event of measured) {
      Object.assign(event, { id: event.number, measuredKind: event.kind, namedBy: Number(event.time.toFixed(report.timeDecimals + 2)) });
    }
    Object.assign(this, { report, measured, applied: report.corrections.entries, added: new Map(), hiddenSensors: new Set() });
    this.samples = new Samples(report, measured);
    this.keeper = new Keeper(report.corrections.storageKey);
    this.handover = new Handover(this);
    this.work = this.keeper.read() ?? { entries: this.applied, saved: null, queuePlace: 0 };
    this.historyChart = new ZoomingChart("history", (range) => historyContent(range, report, this.samples, this.events, this.chosen));
    Object.assign(this.historyChart, { views: { 0: this.samples.span }, range: this.samples.span });
    this.eventChart = new ZoomingChart("event", (range) => eventContent(range, report, this.chosen, this.trace, this.hiddenSensors));
    this.table = new EventTable(report, (event) => this.choose(event));
    [this.queue, this.editor, this.saver] = [new Queue(this), new Editor(this), new Saver(this)];
  }

  keep(changes) {
    this.work = { ...this.work, ...changes };
    this.keeper.write(this.work);
    if ("entries" in changes || "saved" in changes) this.handover.offer();
  }

  /** The measured events and those that these entries add, in the order of time. */
  eventsWith(entries) {
    const added = entries.filter((entry) => entry.table === "include" && typeof entry.event === "string").map(({ event: id, time_s, load }) => {
      const unknown = Object.fromEntries(Object.keys(this.report.events).map((key) => [key, null]));
      if (!this.added.has(id)) this.added.set(id, { ...unknown, id, time: time_s, namedBy: time_s, peak: load, peakSample: 0, flags: "" });
      return this.added.get(id);
    });
    return [...this.measured, ...added].sort((a, b) => a.time - b.time);
  }

  annotate(event) {
    const { entries } = this.work;
    const [now, before] = [entriesOf(entries, event), entriesOf(this.applied, event)];
    const texts = now.map((entry) => entryText(entry, this.report.timeDecimals)).join("; ");
    event.pending = now.length + before.length > 0 && correctionsToml(now) !== correctionsToml(before);
    event.kind = entriesOf(now, event, "exclude").length ? "excluded" : setting(now, event, "load_type") ?? event.loadType;
    event.remarks = (event.pending ? [`✎ ${texts || "restored"}`, event.flags] : [event.flags, texts]).filter(Boolean).join("; ");
  }

  take(entries, chosenId) {
    this.keep({ entries });
    return this.refresh(chosenId);
  }

  /** Shows the work as it stands, with that event chosen or, if it is gone, the queue's. */
  async refresh(chosenId) {
    this.events = this.eventsWith(this.work.entries);
    this.events.forEach((event) => this.annotate(event));
    byId("events-part").hidden = !this.events.length;
    this.table.update(this.events);
    writeHistoryKey(this.report, this.events);
    this.saver.show();
    await this.choose(this.events.find((event) => event.id === chosenId) ?? this.queue.current?.event ?? this.events[0]);
  }

  async choose(event) {
    const { historyChart, eventChart } = this;
    const other = event !== this.chosen;
    if (other && this.chosen && !this.editor.tool) say(this.events.some((each) => each.pending) ? NOT_MEASURED : "");
    if (other && this.editor.tool !== "add") this.editor.earlyReason = "";
    this.chosen = event;
    this.editor.show();
    this.queue.show();
    if (!event) return historyChart.show(historyChart.range);
    if (other) {
      this.trace = this.samples.traceOf(event);
      const whole = [this.trace.time[0], this.trace.time.at(-1)];
      const rise = this.trace.fromHistory ? this.samples.aboutHump(event) ?? whole : [event.closeFrom, event.closeTo];
      const close = event.loadType === "impact" || event.number === null;
      Object.assign(eventChart, { focus: 0, views: { 0: whole, r: rise, R: rise }, range: close ? rise : whole });
    }
    if (other || document.activeElement !== byId("reason")) this.editor.showReason();
    this.table.mark(event);
    describeEvent(this.report, event, this.trace);
    const [from, to] = historyChart.range;
    const shift = other && (event.time < from || event.time > to) ? event.time - (from + to) / 2 : 0;
    historyChart.focus = event.time;
    await Promise.all([historyChart.show([from + shift, to + shift]), eventChart.show(eventChart.range)]);
  }

  /** Gives a function that brings back the work, and the chosen event, as they are now. */
  remember() {
    const [work, past, chosenId] = [this.work, [...this.editor.past], this.chosen?.id];
    const { tool, earlyReason } = this.editor;
    return () => {
      this.keep(work);
      this.refresh(chosenId);
      Object.assign(this.editor, { past, earlyReason, tool: null }).arm(tool);
    };
  }

  async start() {
    const { report, editor, queue, saver, hiddenSensors } = this;
    writeEventKeys(report, (place) => {
      if (!hiddenSensors.delete(place)) hiddenSensors.add(place);
      this.eventChart.show(this.eventChart.range);
    });
    offerExports(this);
    bindActions({
      next: () => queue.move(1), previous: () => queue.move(-1),
      reject: () => editor.reject(), restore: () => editor.restore(), undo: () => editor.undo(),
      add: () => editor.arm("add"), start: () => editor.arm("start"), peak: () => editor.arm("peak"),
      pulsating: () => editor.setType("pulsating"), slightly_breaking: () => editor.setType("slightly_breaking"), impact: () => editor.setType("impact"),
      reason: () => editor.openReason(), save: () => saver.save(),
    }, () => this.remember(), (text) => editor.takeText(text));
    this.keeper.whenChangedElsewhere(() => {
      [this.work, editor.past] = [this.keeper.read() ?? this.work, []];
      this.refresh(this.chosen?.id);
    });
    byId("event").classList.toggle("with-sensors", report.sensors.length > 0);
    byId("explorer-body").hidden = false;
    const carried = this.handover.accept();
    await this.refresh();
    const unfinished = Boolean(carried) || saver.unsaved || this.events.some((event) => event.pending);
    Object.assign(byId("reviewing"), { checked: unfinished, onchange: () => editor.arm(null) });
    this.historyChart.element.on("plotly_click", ({ points }) => this.choose(this.events.find((event) => event.id === points[0].customdata)));
    if (carried) say(carried, true);
    else if (this.events.some((event) => event.pending)) say(`Your changes are kept from last time. ${NOT_MEASURED}`);
    byId("explorer-status").hidden = true;
  }
}

const [described] = await Promise.all([textOf("description").then(JSON.parse), loadLibrary()]);
await new Explorer(described).start();
