// The words under the charts: how the run ended, what held in it, and offers of other settings.

import { explain } from "./explanation.js";
import { element } from "../figures/plot.js";

export class Outcome {
  #said = "";
  #listed = "";

  /** @param {HTMLElement} footer @param {PlayerListeners} listeners @param {() => void} onSkip */
  constructor(footer, { onOffer, onCover }, onSkip) {
    this.onOffer = onOffer;
    this.onCover = onCover;
    this.root = element("div", "gp-outcome", footer);
    this.status = element("div", "gp-status", this.root);
    this.badges = element("div", "gp-badges", this.root);
    // The cover hides the verdict but leaves it its room, so that the charts keep their size.
    this.covering = element("div", "gp-cover", this.root);
    this.status.role = "status";
    this.coverText = element("span", "", this.covering);
    this.skip = element("button", "gp-offer", this.covering, "Skip to the end");
    this.skip.onclick = onSkip;
  }

  // The verdict against a known truth is held back until the playback has been `watched` to its end.
  /** @param {import("./timeline.js").Timeline} timeline @param {boolean} watched */
  report({ lanes, complete, scene }, watched) {
    const stopped = lanes.find((lane) => lane.closing?.reason === "stopped");
    const [{ frames, closing }] = lanes;
    const isAlone = lanes.length === 1;
    if (!complete) this.say("", frames.at(-1)?.stage ?? "Solving…");
    else if (isAlone) this.say(closing.level, closing.text, closing.offer, closing.badges);
    else this.say(stopped ? "bad" : "", stopped ? `${stopped.label}: ${stopped.closing.text}` : "");
    const hasVerdict = complete && !stopped && scene.truth && (isAlone || this.onCover);
    this.cover(hasVerdict && !watched ? "The verdict follows the last step. " : "", true);
  }

  /** @param {string} level @param {string} text @param {Offer} [offer] @param {Badge[]} badges */
  say(level, text, offer, badges = []) {
    const said = JSON.stringify([level, text, offer]);
    this.#showBadges(badges);
    if (said === this.#said) return;
    this.#said = said;
    this.status.dataset.level = level;
    this.status.textContent = text;
    this.#addOffer(this.status, offer);
    this.cover("");
  }

  // Other words in the verdict's place, or with none, the verdict again.
  /** @param {string} text */
  cover(text, canSkip = false) {
    if (text === this.coverText.textContent) return;
    this.coverText.textContent = text;
    this.skip.hidden = !canSkip;
    this.root.classList.toggle("gp-covered", Boolean(text));
    this.onCover?.(Boolean(text));
  }

  /** @param {Badge[]} badges */
  #showBadges(badges) {
    const listed = JSON.stringify(badges);
    if (listed === this.#listed) return;
    this.#listed = listed;
    this.badges.replaceChildren();
    for (const { text, holds, help, offer } of badges) {
      const pill = element("span", holds ? "gp-badge gp-holds" : "gp-badge", this.badges);
      const claim = element(help ? "button" : "span", "gp-claim", pill, (holds ? "✓ " : "○ ") + text);
      if (help) explain(claim, help);
      this.#addOffer(pill, offer);
    }
  }

  /** @param {HTMLElement} parent @param {Offer} offer */
  #addOffer(parent, offer) {
    if (!offer || !this.onOffer) return;
    parent.append(" ");
    element("button", "gp-offer", parent, offer.label).onclick = () => this.onOffer(offer.params);
  }
}
