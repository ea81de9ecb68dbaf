// Any element with data-panel="NAME" fills the page on a click or a key.

const CLICK_PIXELS = 4;
const DOUBLE_CLICK_MS = 300;
const HAS_OWN_CLICK = "button, a, select, [data-clickable], .legend, .modebar";
const TAKES_TYPING = "input:not([type=range], [type=checkbox]), textarea, select, [role=combobox]";
const STAYS_ABOVE = ".st-key-top_bar, .st-key-lesson";

export class Panels {
  // `onChange` hears the name of each panel that the viewer enlarges, and null when it closes.
  constructor(onChange = () => {}) {
    Object.assign(this, { onChange, name: null, aborter: new AbortController() });
    const listen = (type, action) =>
      addEventListener(type, action, { signal: this.aborter.signal, capture: true });
    // Panels arrive at any time. Their style starts an empty animation, which costs far less to
    // hear than watching a page whose charts change in every frame.
    listen("animationstart", ({ animationName }) => animationName === "gp-arrive" && this.#apply());
    listen("pointerdown", (event) => this.#press(event));
    listen("pointerup", (event) => this.#release(event));
    listen("keydown", (event) => this.#key(event));
    this.observer = new ResizeObserver(() => this.#apply());
    this.#apply();
  }

  show(name) {
    this.name = name;
    this.#apply();
  }

  destroy() {
    this.aborter.abort();
    this.observer.disconnect();
  }

  get #all() {
    return [...document.querySelectorAll("[data-panel]")];
  }

  get #page() {
    return document.querySelector("[data-testid=stMain]") ?? document.body;
  }

  #toggle(panel) {
    this.show(panel.classList.contains("gp-enlarged") ? null : panel.dataset.panel);
    this.onChange(this.name);
  }

  #apply() {
    const [panels, page] = [this.#all, this.#page];
    const enlarged = panels.find((panel) => panel.dataset.panel === this.name);
    panels.forEach((panel, i) => {
      const button = panel.querySelector(".gp-enlarge") ?? this.#addButton(panel);
      const isEnlarged = panel === enlarged;
      panel.classList.toggle("gp-enlarged", isEnlarged);
      button.ariaLabel = `${isEnlarged ? "Shrink" : "Enlarge"} ${panel.dataset.panel}`;
      button.title = isEnlarged ? "Shrink (Esc)" : `Enlarge${i < 9 ? ` (${i + 1})` : ""}`;
    });
    // A host learns the class of its enlarged panel, and can keep its controls on show.
    for (const host of document.querySelectorAll("[data-panel-host]")) {
      if (host.contains(enlarged ?? null)) host.dataset.holds = enlarged.classList[0];
      else delete host.dataset.holds;
    }
    if (Boolean(enlarged) !== page.hasAttribute("data-enlarged")) {
      page.toggleAttribute("data-enlarged");
      // The bars above stay within reach, and afterwards the page is where it was.
      [this.scrolled, page.scrollTop] = [page.scrollTop, enlarged ? 0 : this.scrolled];
    }
    if (!enlarged) return;
    const above = [...page.querySelectorAll(STAYS_ABOVE)];
    const top = Math.max(0, ...above.map((bar) => bar.getBoundingClientRect().bottom));
    page.style.setProperty("--enlarged-top", `${top}px`);
    page.style.setProperty("--enlarged-left", `${page.getBoundingClientRect().left}px`);
    for (const node of [page, ...above]) this.observer.observe(node);
  }

  #addButton(panel) {
    const button = Object.assign(document.createElement("button"), { className: "gp-enlarge" });
    button.onclick = ({ detail: byPointer }) => {
      this.#toggle(panel);
      // With the focus left here, Space would press this again instead of pausing the player.
      if (byPointer) button.blur();
    };
    panel.append(button);
    return button;
  }

  #press({ target, button, clientX, clientY, pointerType, timeStamp }) {
    clearTimeout(this.waiting);
    const isSecond = timeStamp - this.releasedAt < DOUBLE_CLICK_MS;
    // A finger has no hover, so its tap is for reading a value.
    const counts = button === 0 && pointerType !== "touch" && !isSecond && !target.closest(HAS_OWN_CLICK);
    this.pressed = { panel: counts && target.closest("[data-panel]"), clientX, clientY };
  }

  // A drag and a double click zoom, so a click counts only once it has turned out to be neither.
  #release({ clientX, clientY, timeStamp }) {
    const { pressed } = this;
    this.pressed = null;
    if (!pressed?.panel) return;
    if (Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > CLICK_PIXELS) return;
    this.releasedAt = timeStamp;
    this.waiting = setTimeout(() => this.#toggle(pressed.panel), DOUBLE_CLICK_MS);
  }

  #key({ key, target, ctrlKey, metaKey, altKey }) {
    if (ctrlKey || metaKey || altKey || target.closest(TAKES_TYPING)) return;
    const closes = key === "Escape" && !document.querySelector("[data-testid=stPopoverBody]");
    const panel = closes ? document.querySelector(".gp-enlarged") : /^[1-9]$/.test(key) && this.#all[key - 1];
    if (panel) this.#toggle(panel);
  }
}
