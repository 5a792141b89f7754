// Each button with a `data-action` does that action, and so does the key in its `aria-keyshortcuts`.

const buttonFor = (action) => document.querySelector(`#explorer [data-action=${action}]`);

const isTyping = (target) => target.matches("input:not([type=checkbox]), select, textarea");

/** A key must not change an event that the reader cannot see. */
function inView(part) {
  const { top, bottom, height } = part.getBoundingClientRect();
  return height > 0 && bottom > 100 && top < innerHeight;
}

const PAUSE_MS = 1000;

/** Letters are shortcuts, so a sentence typed outside a field would correct events. Its first other character gives it away. */
class TypingGuard {
  /** `remember` gives a function that brings the work back to how it stands now. `takeText` is given the sentence so far. */
  constructor(remember, takeText) {
    Object.assign(this, { remember, takeText, last: -Infinity });
    addEventListener("pointerdown", () => (this.last = -Infinity));
  }

  /** Whether a key is part of a text. If so, what the text's earlier keys did is taken back. */
  catches(key, isShortcut) {
    if (key.key.length > 1 || key.ctrlKey || key.metaKey) {
      if (key.key === "Backspace") this.text = this.text?.slice(0, -1);
      else if (!["Shift", "CapsLock", "Dead"].includes(key.key)) this.last = -Infinity;
      return false;
    }
    const first = key.timeStamp - this.last > PAUSE_MS;
    if (first && key.key === " ") return false;
    if (first) Object.assign(this, { takeBack: this.remember(), text: "" });
    Object.assign(this, { last: key.timeStamp, text: this.text + key.key });
    if (key.key !== " " && (isShortcut || key.defaultPrevented)) return false;
    this.last = -Infinity;
    this.takeBack();
    this.takeText(this.text);
    return true;
  }
}

function bindActions(actions, remember, takeText) {
  const guard = new TypingGuard(remember, takeText);
  const byKey = new Map();
  for (const [action, act] of Object.entries(actions)) {
    const button = buttonFor(action);
    button.addEventListener("click", act);
    byKey.set(button.getAttribute("aria-keyshortcuts")?.toLowerCase(), { button, act });
  }
  addEventListener("keydown", (key) => {
    if (isTyping(key.target)) guard.last = -Infinity;
    if (!byId("reviewing").checked || isTyping(key.target) || key.altKey || !inView(byId("workbench"))) return;
    const letter = key.key.toLowerCase();
    if (guard.catches(key, byKey.has(letter))) return key.preventDefault();
    if (key.key === "Escape") return actions[byId("explorer").dataset.tool]?.();
    const bound = byKey.get(key.ctrlKey || key.metaKey ? { z: "u" }[letter] ?? "none" : letter);
    if (!bound?.button.offsetParent || (key.repeat && !"np".includes(letter))) return;
    key.preventDefault();
    bound.act();
  });
}
