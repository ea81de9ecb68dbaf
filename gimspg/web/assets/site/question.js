// A chapter's question, and its answer once the student has committed to one.

import { element } from "../figures/plot.js";
import { anchor, button, HOW_TO_RUN_THE_APP, withBold } from "./words.js";

// Guesses stay out of the link, which would otherwise give the answers away when it is shared.
/** @type {Map<object, number>} */
const guesses = new Map();

// `reset` puts the controls at these values, and the others at their defaults.
/** @param {HTMLElement} box @param {ChapterContents["prediction"]} prediction @param {Site} site @param {(values: Changes) => void} reset */
export function showQuestion(box, prediction, site, reset) {
  const { question, options, correct, answer, shown_by, experiment } = prediction;
  const commit = (/** @type {number} */ guess) => {
    guesses.set(prediction, guess);
    reset(guess == null ? {} : shown_by);
    showQuestion(box, prediction, site, reset);
    box.querySelector("button").focus();
  };
  box.replaceChildren(withBold(element("p", ""), `**Predict.** ${question}`));
  const [guess, row] = [guesses.get(prediction), element("div", "site-row")];
  if (guess == null) {
    options.forEach((option, number) => button(row, option, () => commit(number)));
  } else {
    const verdict = guess === correct ? `**✓ ${options[correct]}.**` : `**${options[correct]}**, not “${options[guess]}”.`;
    withBold(element("p", guess === correct ? "site-right" : "", box), `${verdict} ${answer}`);
    if (experiment) withBold(element("p", "site-small", box), experiment.finding);
    if (experiment?.needs_app) anchor(row, "This experiment needs the app", HOW_TO_RUN_THE_APP);
    else if (experiment) button(row, `Try it on ${experiment.page === "compare" ? "Compare" : "Explore"}`, () => site.open(experiment.page, experiment.params), "gp-offer");
    button(row, "Ask again", () => commit(null), "gp-offer");
  }
  box.append(row);
}
