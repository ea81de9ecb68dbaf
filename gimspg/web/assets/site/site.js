// The site's one page. Its address says which of Explore, Compare and Learn it shows, so Python starts once.

import { ExplorePage } from "./explore.js";
import { LEARN_PREFIX, LearnPage } from "./learn.js";
import { loadPlotly } from "../figures/load_plotly.js";
import { Panels } from "../page/panels.js";
import { element } from "../figures/plot.js";
import { Python } from "./python.js";
import { anchor, HOW_TO_RUN_THE_APP } from "./words.js";

const PAGES = ["explore", "compare", "learn"];
const part = (/** @type {string} */ name) => /** @type {HTMLElement} */ (document.querySelector(`.site-${name}`));

// The app has a path for each page. Here it is a parameter, which a link that is all Learn's can do without.
/** @param {Params} params */
function impliedPage(params) {
  const isLearns = (/** @type {string} */ name) => name === "chapter" || name === "present" || name.startsWith(LEARN_PREFIX);
  return params.chapter && Object.keys(params).every(isLearns) ? "learn" : "explore";
}

/** @param {string} page @param {Params} params */
function addressOf(page, params) {
  const query = new URLSearchParams({ ...(page !== impliedPage(params) && { page }), ...params }).toString();
  return new URL(query && `?${query}`, location.href.split(/[?#]/)[0]).href;
}

/** @param {import("./python.js").PythonStatus} status */
function showStatus({ state, share, reason }) {
  document.body.dataset.python = state;
  const loading = share < 1 ? "Fetching Python…" : "Starting Python…";
  const text = { loading, ready: "Solved in your browser", absent: "Recorded runs only" }[state];
  if (part("status").textContent !== text) part("status").textContent = text;
  const progress = /** @type {HTMLProgressElement} */ (part("progress"));
  if (share < 1) progress.value = share;
  else progress.removeAttribute("value");
  if (!reason) return;
  part("absent").replaceChildren(`${reason} What you see was recorded, and its controls are off. `);
  anchor(part("absent"), "More recorded runs", "../replays.html");
}

/** @param {string[]} faults @param {string[]} leftOut */
function showFaults(faults, leftOut = []) {
  part("faults").replaceChildren(...faults.map((text) => element("p", "site-notice", null, text)));
  if (!leftOut.length) return;
  const text = `This link asks for ${leftOut.join(" and ")}, which only the app has. What you see is without that. `;
  anchor(element("p", "site-notice", part("faults"), text), "How to run the app", HOW_TO_RUN_THE_APP);
}

// On two cores, starting Python at once would hold the recorded run up until it was of no use.
async function firstDrawing() {
  await loadPlotly();
  await new Promise((resolve) => (document.hidden ? resolve(null) : requestAnimationFrame(() => setTimeout(resolve))));
}

/** @param {SiteContents} contents */
export function startSite(contents) {
  /** @type {ExplorePage | LearnPage} */
  let shown = null;
  let name = "";
  const tabs = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll("a[data-page]")]);
  const pointTabs = () => tabs.forEach((tab) => (tab.href = addressOf(tab.dataset.page, shown.params)));
  const visit = (/** @type {string} */ address) => address === location.href || history.pushState(null, "", address);
  /** @type {Site} */
  const site = {
    contents,
    python: new Python(contents, firstDrawing(), showStatus),
    warn: showFaults,
    write(params) {
      visit(addressOf(name, params));
      pointTabs();
    },
    open(page, params) {
      visit(addressOf(page, params));
      followAddress();
    },
  };

  function followAddress() {
    const { page, ...params } = Object.fromEntries(new URLSearchParams(location.search));
    const wanted = PAGES.includes(page) ? page : impliedPage(params);
    if (wanted !== name) {
      shown?.destroy();
      document.body.dataset.page = name = wanted;
      const [side, main] = ["side", "page"].map((place) => {
        part(place).replaceChildren();
        return element("div", "", part(place));
      });
      shown = name === "learn" ? new LearnPage(main, site) : new ExplorePage(side, main, site, name === "compare");
      for (const tab of tabs) tab.ariaCurrent = tab.dataset.page === name ? "page" : null;
    }
    showFaults([]);
    shown.show(params);
    pointTabs();
  }

  for (const tab of tabs) {
    tab.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      site.open(tab.dataset.page, shown.params);
    };
  }
  addEventListener("popstate", followAddress);
  matchMedia("(prefers-color-scheme: dark)").onchange = () => shown.restyle();
  new Panels();
  followAddress();
}
