// The page's side of the worker in which Python runs.

/** @typedef {{state: "loading" | "ready" | "absent", share?: number, reason?: string}} PythonStatus */

/** @param {SiteContents} contents */
function obstacleToPython({ python }) {
  if (!python) return "This copy of the site was built without Python.";
  if (location.protocol === "file:") return "Browsers do not start Python for a page opened from a folder. Serve the folder, with python -m http.server for one.";
  if (!globalThis.WebAssembly) return "Python needs WebAssembly, which this browser lacks or has switched off.";
  return "";
}

export class Python {
  isReady = false;
  // It stays pending if Python cannot start.
  /** @type {Promise<Worker>} */
  #worker;
  /** @type {Map<number, {resolve(value: unknown): void, reject(error: Error): void}>} */
  #waiting = new Map();
  #lastId = 0;

  // Python starts once `turn` has settled.
  /** @param {SiteContents} contents @param {Promise<unknown>} turn @param {(status: PythonStatus) => void} onStatus */
  constructor(contents, turn, onStatus) {
    const reason = obstacleToPython(contents);
    onStatus(reason ? { state: "absent", reason } : { state: "loading", share: 0 });
    this.#worker = new Promise((resolve) => reason || Promise.allSettled([turn]).then(() => resolve(this.#start(contents, onStatus))));
  }

  // One of the calls in worker.py. Without Python it never settles, and the status has said why.
  /** @param {string} call @param {object} request @returns {Promise<any>} */
  async ask(call, request) {
    const id = ++this.#lastId;
    (await this.#worker).postMessage({ id, call, request: JSON.stringify(request) });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** @param {SiteContents} contents @param {(status: PythonStatus) => void} onStatus */
  #start({ python, build }, onStatus) {
    const total = Object.values(python).reduce((sum, size) => sum + size);
    const worker = new Worker(`worker.js?${build}`, { type: "module" });
    const fail = (/** @type {string} */ cause) => {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
      onStatus({ state: "absent", reason: `Python could not start: ${cause}. Reload the page to try again.` });
    };
    let loaded = 0;
    worker.onerror = ({ message }) => fail(message ?? "worker.js could not be loaded");
    worker.onmessage = ({ data }) => {
      if (data.id) this.#settle(data);
      else if (data.failure) fail(data.failure);
      else if ((this.isReady ||= Boolean(data.isReady))) onStatus({ state: "ready" });
      else onStatus({ state: "loading", share: (loaded += data.bytes) / total });
    };
    return worker;
  }

  /** @param {{id: number, text?: string, fault?: string}} answer */
  #settle({ id, text, fault }) {
    const { resolve, reject } = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (fault == null) resolve(JSON.parse(text));
    else reject(new Error(fault));
  }
}

// Runs tasks one after another, so that each starts from the link that the last one left.
export class Requests {
  /** @type {{task: () => Promise<unknown>, isPassing: boolean}[]} */
  #queue = [];
  #isBusy = false;

  /** @param {HTMLElement} page @param {(faults: string[]) => void} warn */
  constructor(page, warn) {
    this.page = page;
    this.warn = warn;
  }

  // A passing task is for a slider that is still held. Any later task replaces it while it waits.
  /** @param {() => Promise<unknown>} task */
  async add(task, isPassing = false) {
    this.#queue = [...this.#queue.filter((each) => !each.isPassing), { task, isPassing }];
    if (this.#isBusy) return;
    this.page.toggleAttribute("data-busy", (this.#isBusy = true));
    while (this.#queue.length) {
      await this.#queue.shift().task().catch((error) => this.warn([`That could not be shown. ${error.message}`]));
    }
    this.page.toggleAttribute("data-busy", (this.#isBusy = false));
  }

  clear() {
    this.#queue = [];
  }
}
