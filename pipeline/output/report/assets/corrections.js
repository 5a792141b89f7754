// The corrections as a list of the file's entries. Beside its keys in the file, an entry has its `table`, the id of
// its `event`, and whether it is `typed` in the case itself. A change gives a new list, or throws a Refusal.

const DEFAULT_REASONS = { exclude: "Rejected by hand in the report", include: "Added by hand in the report", correct: "Corrected by hand in the report" };
const SETTINGS = ["load_type", "start_time_s", "peak_time_s"];
const TYPED_IN_CASE = "That is typed in the case itself, which the page cannot change. Take it out of the case and run again.";

class Refusal extends Error {}

const entriesOf = (entries, event, table) => entries.filter((entry) => entry.event === event.id && (!table || entry.table === table));

/** Of two entries that set the same thing, the later wins. */
const setting = (entries, event, key) => entriesOf(entries, event, "correct").findLast((entry) => key in entry)?.[key];

const newEntry = (table, event, reason) => ({ table, event: event.id, typed: false, time_s: event.namedBy, reason: reason || DEFAULT_REASONS[table] });

function without(entries, unwanted) {
  if (unwanted.some((entry) => entry.typed)) throw new Refusal(TYPED_IN_CASE);
  return entries.filter((entry) => !unwanted.includes(entry));
}

/** Rejects an event, or takes its rejection back. One that is not yet measured is simply dropped. */
function withRejection(entries, event, reason) {
  const undone = entriesOf(entries, event, event.number === null ? undefined : "exclude");
  return undone.length ? without(entries, undone) : [...entries, newEntry("exclude", event, reason)];
}

/** Sets the type, the start or the peak. `undefined` leaves it to the automatic rule again. */
function withSetting(entries, event, key, value, reason) {
  const own = entriesOf(entries, event, "correct").findLast((entry) => !entry.typed);
  const changed = { ...(own ?? newEntry("correct", event, reason)), [key]: value };
  if (value === undefined) delete changed[key];
  return [...entries.filter((entry) => entry !== own), ...(SETTINGS.some((name) => name in changed) ? [changed] : [])];
}

function withoutChanges(entries, event) {
  const own = entriesOf(entries, event).filter((entry) => !entry.typed);
  // An entry of the case that names an added event would match nothing once that is gone.
  const orphans = own.some((entry) => entry.table === "include") || !own.length;
  return without(entries, orphans ? entriesOf(entries, event) : own);
}

/** The entry whose reason the page shows and edits: the one changed last. */
const latestEntry = (entries, event) => entriesOf(entries, event).findLast((entry) => !entry.typed);

const withReason = (entries, latest, reason) =>
  entries.map((entry) => (entry === latest ? { ...entry, reason: reason || DEFAULT_REASONS[entry.table] } : entry));

/** Refuses what the next run would refuse. `events` are in the order of time. */
function checkStarts(entries, events) {
  const peakOf = (event) => setting(entries, event, "peak_time_s") ?? event.time;
  for (const id of new Set(entries.filter((entry) => "start_time_s" in entry).map((entry) => entry.event))) {
    const place = events.findIndex((event) => event.id === id);
    const start = setting(entries, events[place], "start_time_s");
    if (start >= peakOf(events[place])) throw new Refusal("The start must lie before the peak.");
    if (place && start <= peakOf(events[place - 1])) throw new Refusal("A start must lie after the peak of the event before it.");
  }
}

/** A new event takes its samples, up to a load period of them on either side, from its neighbours. */
function checkPeaks(entries, events, loadPeriod) {
  const added = events.filter((event) => event.number === null);
  for (const entry of entries.filter((each) => "peak_time_s" in each)) {
    const { time } = events.find((event) => event.id === entry.event);
    const towards = (other) => (other.time - time) * (entry.peak_time_s - time) > 0;
    if (added.some((other) => towards(other) && Math.abs(other.time - time) < Math.abs(entry.peak_time_s - time) + loadPeriod)) {
      throw new Refusal("The moved peak may fall to the new event beside it. Add the event, run again, and then move the peak.");
    }
  }
}

function entryText(entry, timeDecimals) {
  const changes = entry.table !== "correct" ? [entry.table === "include" ? "added" : "rejected"] : [
    entry.load_type && `set to ${entry.load_type.replace("_", " ")}`,
    "start_time_s" in entry && `start at ${entry.start_time_s.toFixed(timeDecimals)} s`,
    "peak_time_s" in entry && `peak at ${entry.peak_time_s.toFixed(timeDecimals)} s`,
  ];
  return `${changes.filter(Boolean).join(", ")}: ${entry.reason}`;
}
