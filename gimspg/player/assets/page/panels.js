// Any element with data-panel="NAME" fills the page on a click or a key.

const CLICK_PIXELS = 4;
const DOUBLE_CLICK_MS = 300;
const HAS_OWN_CLICK = "button, a, select, [data-clickable], .legend, .modebar";
const TAKES_TYPING = "input:not([type=range], [type=checkbox]), textarea, select, [role=combobox]";
const STAYS_ABOVE = ".st-key-top_bar, .st-key-lesson";

export class Panels {
  /** @type {string} */
  name = null;
  aborter = new AbortController();
  #scrolled = 0;

  // `onChange` hears the name of each panel that the viewer enlarges, and null when it closes.
  /** @param {(name: string) => void} onChange */
  constructor(onChange = () => {}) {
    this.onChange = onChange;
    /** @type {<Type extends keyof WindowEventMap>(type: Type, action: (event: WindowEventMap[Type]) => unknown) => void} */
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

  /** @param {string} name */
  show(name) {
    this.name = name;
    this.#apply();
  }

  destroy() {
    this.aborter.abort();
    this.observer.disconnect();
  }

  get #all() {
    return /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-panel]")]);
  }

  get #page() {
    return /** @type {HTMLElement} */ (document.querySelector("[data-testid=stMain]")) ?? document.body;
  }

  /** @param {Element} panel */
  #toggle(panel) {
    this.show(panel.classList.contains("gp-enlarged") ? null : panel.getAttribute("data-panel"));
    this.onChange(this.name);
  }

  #apply() {
    const [panels, page] = [this.#all, this.#page];
    const enlarged = panels.find((panel) => panel.dataset.panel === this.name);
    panels.forEach((panel, i) => {
      const button = /** @type {HTMLElement} */ (panel.querySelector(".gp-enlarge")) ?? this.#addButton(panel);
      const isEnlarged = panel === enlarged;
      panel.classList.toggle("gp-enlarged", isEnlarged);
      button.ariaLabel = `${isEnlarged ? "Shrink" : "Enlarge"} ${panel.dataset.panel}`;
      button.title = isEnlarged ? "Shrink (Esc)" : `Enlarge${i < 9 ? ` (${i + 1})` : ""}`;
    });
    // A host learns the class of its enlarged panel, and can keep its controls on show.
    for (const host of document.querySelectorAll("[data-panel-host]")) {
      if (host.contains(enlarged ?? null)) host.setAttribute("data-holds", enlarged.classList[0]);
      else host.removeAttribute("data-holds");
    }
    if (Boolean(enlarged) !== page.hasAttribute("data-enlarged")) {
      page.toggleAttribute("data-enlarged");
      // The bars above stay within reach, and afterwards the page is where it was.
      [this.#scrolled, page.scrollTop] = [page.scrollTop, enlarged ? 0 : this.#scrolled];
    }
    if (!enlarged) return;
    const above = [...page.querySelectorAll(STAYS_ABOVE)];
    const top = Math.max(0, ...above.map((bar) => bar.getBoundingClientRect().bottom));
    page.style.setProperty("--enlarged-top", `${top}px`);
    page.style.setProperty("--enlarged-left", `${page.getBoundingClientRect().left}px`);
    for (const node of [page, ...above]) this.observer.observe(node);
  }

  /** @param {HTMLElement} panel */
  #addButton(panel) {
    const button = Object.assign(document.createElement("button"), { className: "gp-enlarge" });
    button.onclick = () => this.#toggle(panel);
    panel.append(button);
    return button;
  }

  /** @param {PointerEvent} event */
  #press({ target: node, button, clientX, clientY, pointerType, timeStamp }) {
    const target = /** @type {Element} */ (node);
    clearTimeout(this.waiting);
    const isSecond = timeStamp - this.releasedAt < DOUBLE_CLICK_MS;
    // A finger has no hover, so its tap is for reading a value.
    const counts = button === 0 && pointerType !== "touch" && !isSecond && !target.closest(HAS_OWN_CLICK);
    this.pressed = { panel: counts && target.closest("[data-panel]"), clientX, clientY };
  }

  // A drag and a double click zoom, so a click counts only once it has turned out to be neither.
  /** @param {PointerEvent} event */
  #release({ clientX, clientY, timeStamp }) {
    const { pressed } = this;
    this.pressed = null;
    if (!pressed?.panel) return;
    if (Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > CLICK_PIXELS) return;
    this.releasedAt = timeStamp;
    this.waiting = setTimeout(() => this.#toggle(pressed.panel), DOUBLE_CLICK_MS);
  }

  /** @param {KeyboardEvent} event */
  #key({ key, target, ctrlKey, metaKey, altKey }) {
    if (ctrlKey || metaKey || altKey || /** @type {Element} */ (target).closest(TAKES_TYPING)) return;
    const closes = key === "Escape" && !document.querySelector("[data-testid=stPopoverBody]");
    const panel = closes ? document.querySelector(".gp-enlarged") : /^[1-9]$/.test(key) && this.#all[Number(key) - 1];
    if (panel) this.#toggle(panel);
  }
}
