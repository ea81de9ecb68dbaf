// The words under the charts: how the run ended, what held in it, and offers of other settings.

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
      if (help) this.#explain(claim, pill, help);
      this.#addOffer(pill, offer);
    }
  }

  // The explanation opens on a click, a tap or a key, and floats so that nothing else moves.
  #explain(claim, pill, help) {
    const note = element("span", "gp-explanation", pill, help);
    note.setAttribute("role", "note");
    const open = (isOpen) => {
      claim.ariaExpanded = isOpen;
      note.hidden = !isOpen;
    };
    open(false);
    claim.title = help;
    claim.onclick = () => {
      // Safari does not focus a button that is clicked, and then nothing would close this.
      claim.focus();
      open(note.hidden);
    };
    claim.onkeydown = ({ key }) => key === "Escape" && open(false);
    // Pressing on the explanation, to select its text, moves the focus there.
    note.tabIndex = -1;
    claim.onblur = note.onblur = ({ relatedTarget }) => [claim, note].includes(relatedTarget) || open(false);
  }

  #addOffer(parent, offer) {
    if (!offer || !this.onOffer) return;
    parent.append(" ");
    element("button", "gp-offer", parent, offer.label).onclick = () => this.onOffer(offer.params);
  }
}
