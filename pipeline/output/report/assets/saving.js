// Downloads the corrections, and says what is left to do.

class Saver {
  constructor(explorer) {
    this.explorer = explorer;
    const { fileName, namedByCase, entries } = explorer.report.corrections;
    for (const place of document.querySelectorAll("[data-file-name]")) place.textContent = fileName;
    byId("case-line").textContent = `corrections = ${tomlValue(fileName)}`;
    byId(namedByCase ? "steps-first" : "steps-again").hidden = true;
    byId("typed-note").hidden = !entries.some((entry) => entry.typed);
    addEventListener("beforeunload", (leaving) => this.unsaved && !explorer.keeper.works && leaving.preventDefault());
  }

  get unsaved() {
    const { work, applied } = this.explorer;
    return correctionsToml(work.entries) !== (work.saved ?? correctionsToml(applied));
  }

  save() {
    const { report, work } = this.explorer;
    const saved = correctionsToml(work.entries);
    download(report.corrections.fileName, saved, "application/toml");
    this.explorer.keep({ saved, everSaved: [...new Set([...(work.everSaved ?? []), ...work.entries.map(entryToml)])] });
    this.show();
    say(`Saved ${counted(work.entries.length, "correction")}. The steps under the table say how to apply them.`);
    byId("next-steps").scrollIntoView({ block: "nearest" });
  }

  show() {
    const { events, keeper } = this.explorer;
    const changed = events.filter((event) => event.pending).length;
    const state = this.unsaved ? "not saved" : "saved, not yet run";
    byId("save-state").textContent = changed || this.unsaved ? `${counted(changed, "event")} changed, ${state}` : "";
    buttonFor("save").classList.toggle("due", this.unsaved);
    byId("next-steps").classList.toggle("due", changed > 0);
    byId("storage-note").hidden = keeper.works;
  }
}
