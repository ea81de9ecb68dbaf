// The words under the charts: how the run ended, what held in it, and offers of other settings.

import { explain } from "./explanation.js";
import { element } from "../figures/plot.js";

export class Outcome {
  // `onOffer` hears the parameters of an offer that the viewer takes. Without it, none is shown.
  constructor(footer, onOffer) {
    this.onOffer = onOffer;
    this.status = element("div", "gp-status", footer);
    this.status.setAttribute("role", "status");
    this.badges = element("div", "gp-badges", footer);
  }

  say(level, text, offer) {
    this.status.dataset.level = level;
    const said = JSON.stringify([text, offer]);
    if (said === this.said) return;
    this.said = said;
    this.status.textContent = text;
    this.#addOffer(this.status, offer);
  }

  // Each badge: {text, holds, help, offer}.
  showBadges(badges = []) {
    const listed = JSON.stringify(badges);
    if (listed === this.listed) return;
    this.listed = listed;
    this.badges.replaceChildren();
    for (const { text, holds, help, offer } of badges) {
      const pill = element("span", holds ? "gp-badge gp-holds" : "gp-badge", this.badges);
      const claim = element(help ? "button" : "span", "gp-claim", pill, (holds ? "✓ " : "○ ") + text);
      if (help) explain(claim, help);
      this.#addOffer(pill, offer);
    }
  }

  #addOffer(parent, offer) {
    if (!offer || !this.onOffer) return;
    parent.append(" ");
    element("button", "gp-offer", parent, offer.label).onclick = () => this.onOffer(offer.params);
  }
}
