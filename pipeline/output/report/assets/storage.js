// Keeps the work on a report in the browser, and hands it on to the next run's.
// Where the browser refuses, the page works on without.

const STORED_VERSION = 1;

class Keeper {
  constructor(key) {
    Object.assign(this, { key, works: true });
  }

  read() {
    try {
      const kept = JSON.parse(localStorage.getItem(this.key));
      return kept?.version === STORED_VERSION ? kept.work : null;
    } catch {
      this.works = false;
      return null;
    }
  }

  write(work) {
    try {
      localStorage.setItem(this.key, JSON.stringify({ version: STORED_VERSION, work }));
      this.works = true;
    } catch {
      this.works = false;
    }
  }

  /** Two tabs on one report would otherwise overwrite each other's work. */
  whenChangedElsewhere(take) {
    addEventListener("storage", ({ key }) => key === this.key && take());
  }
}

/** Carries what was changed in one run's report, and has not been run, to the next report of the same record. */
class Handover {
  constructor(explorer) {
    Object.assign(this, { explorer, keeper: new Keeper(explorer.report.corrections.recordKey) });
  }

  offer() {
    const { work, applied, keeper } = this.explorer;
    const [now, before] = [work.entries.map(entryToml), applied.map(entryToml)];
    const made = work.entries.filter((entry) => !before.includes(entryToml(entry)));
    const undone = [...before, ...(work.everSaved ?? [])].filter((text) => !now.includes(text));
    this.keeper.write({ from: keeper.key, made, undone });
  }

  /** Adds another report's changes to the work, and says so. */
  accept() {
    const { explorer } = this;
    const { from, made, undone } = this.keeper.read() ?? {};
    if (!from || from === explorer.keeper.key) return "";
    const before = explorer.work.entries;
    const entries = before.filter((entry) => entry.typed || !undone.includes(entryToml(entry)));
    const lost = [];
    for (const entry of made.filter((one) => !before.some((other) => entryToml(other) === entryToml(one)))) {
      const event = this.eventOf(entry, entries);
      if (event === undefined) lost.push(`${entryText(entry, explorer.report.timeDecimals)}, at ${entry.time_s} s`);
      else entries.push({ ...entry, event });
    }
    const changed = correctionsToml(entries) !== correctionsToml(before);
    explorer.keep({ entries });
    const news = changed ? "Changes from the last report that this run lacks are carried over. Save them and run again. " : "";
    return news + (lost.length ? `These fit no event of this run, and are dropped: ${lost.join("; ")}.` : "");
  }

  /** The id in this report of the event that an entry names by its time. */
  eventOf({ table, event, time_s }, entries) {
    const { applied, measured } = this.explorer;
    const added = [...entries, ...applied].find((other) => other.table === "include" && other.time_s === time_s);
    if (added || table === "include") return added?.event ?? (typeof event === "string" ? event : undefined);
    return measured.find(({ time, first, last }) => time + first <= time_s && time_s <= time + last)?.id;
  }
}
