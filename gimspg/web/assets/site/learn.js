// Learn: a chapter's controls and exhibit at the left, and its words at the right.

import { Controls } from "./controls.js";
import { Exhibit } from "./exhibit.js";
import { element } from "../figures/plot.js";
import { Requests } from "./python.js";
import { showQuestion } from "./question.js";
import { loadRecorded } from "./recorded.js";
import { anchor, button, choices, withBold } from "./words.js";

export const LEARN_PREFIX = "learn_";

export class LearnPage {
  /** @type {Params} */
  params = {};
  #key = "";
  // What is on show of that chapter. It is the build's, at the defaults, until the worker answers.
  /** @type {LearnView} */
  #view = null;
  #isGone = false;

  /** @param {HTMLElement} main @param {Site} site */
  constructor(main, site) {
    this.site = site;
    this.requests = new Requests(main, site.warn);
    const contents = element("nav", "site-row site-contents", main);
    contents.ariaLabel = "Chapters";
    this.parts = element("div", "site-segments", contents);
    this.chapters = element("div", "site-segments", contents);
    this.next = button(contents, "Next →", () => this.#open(this.#following), "gp-offer");
    const columns = element("div", "site-lesson", main);
    const left = element("div", "", columns);
    this.title = element("h2", "", left);
    this.controls = new Controls(left, (param, value, isHeld) => this.#set({ [param.slice(LEARN_PREFIX.length)]: value }, isHeld));
    this.exhibit = new Exhibit(left, (values) => this.#set(values));
    const under = element("div", "site-row site-reading", left);
    this.reading = element("p", "", under);
    this.shortcuts = element("div", "site-row", under);
    this.note = element("p", "site-small", left);
    this.words = element("div", "site-words", columns);
    this.controls.root.inert = this.shortcuts.inert = true;
  }

  /** @param {Params} params */
  show(params) {
    const { chapters, numbered } = this.site.contents;
    const named = [params.chapter, numbered[params.chapter]].find((key) => Object.hasOwn(chapters, key));
    this.params = params;
    this.#turnTo(named ?? Object.keys(chapters)[0]);
    this.requests.clear();
    this.#set(null);
  }

  restyle() {
    if (this.#view) this.exhibit.show(this.#view.rows);
  }

  destroy() {
    this.#isGone = true;
    this.requests.clear();
    this.controls.show([]);
    this.exhibit.show([]);
  }

  get #following() {
    const keys = Object.keys(this.site.contents.chapters);
    return keys[keys.indexOf(this.#key) + 1];
  }

  // The controls that are given no value go back to their defaults, from which a question starts.
  /** @param {string} chapter @param {Changes} values */
  #open(chapter, values = {}) {
    const kept = Object.entries(this.params).filter(([name]) => !name.startsWith(LEARN_PREFIX));
    const given = Object.entries(values).map(([name, value]) => [LEARN_PREFIX + name, String(value)]);
    this.site.open("learn", { ...Object.fromEntries([...kept, ...given]), chapter });
  }

  /** @param {string} key */
  #turnTo(key) {
    if (key === this.#key) return;
    [this.#key, this.#view] = [key, null];
    const { parts, chapters, build } = this.site.contents;
    const part = Object.values(parts).find((keys) => keys.includes(key));
    const open = (/** @type {string} */ chosen) => this.#open(chosen);
    choices(this.parts, Object.fromEntries(Object.entries(parts).map(([name, [first]]) => [first, name])), part[0], open);
    choices(this.chapters, Object.fromEntries(part.map((each) => [each, chapters[each].name])), key, open);
    [this.chapters.hidden, this.next.hidden] = [part.length === 1, !this.#following];
    this.title.textContent = chapters[key].title;
    this.#showWords(chapters[key]);
    // The last chapter's exhibit must not stand under this one's title.
    this.controls.show([]);
    this.exhibit.show([]);
    for (const words of [this.reading, this.note]) words.replaceChildren();
    choices(this.shortcuts, {}, undefined, null);
    loadRecorded(`learn-${key}`, build).then(
      (view) => key === this.#key && !this.#view && !this.#isGone && this.#take(view),
      (error) => this.site.warn([error.message]),
    );
  }

  /** @param {ChapterContents} chapter */
  #showWords({ text, formula, terms, prediction, lab }) {
    const { words } = this;
    words.replaceChildren(withBold(element("p", ""), text));
    element("div", "site-formula", words).innerHTML = formula;
    const list = element("div", "site-terms", words);
    for (const [term, meaning] of Object.entries(terms)) withBold(element("div", "", list), `**${term}** \u00a0${meaning}`);
    showQuestion(element("div", "site-question", words), prediction, this.site, (values) => this.#open(this.#key, values));
    if (lab) anchor(element("p", "", words), `Write it yourself in Lab ${lab.number}`, lab.address);
  }

  /** @param {Changes} values */
  #set(values, isHeld = false) {
    this.requests.add(async () => {
      const { params } = this;
      /** @type {LearnView} */
      const view = await this.site.python.ask("learn", { params, values });
      // Meanwhile the visitor may have turned to another chapter or page.
      if (this.#isGone || params !== this.params) return;
      this.#turnTo(view.chapter);
      this.controls.root.inert = this.shortcuts.inert = false;
      this.#take(view, isHeld);
      if (isHeld) return;
      this.params = view.params;
      if (values) this.site.write(view.params);
      this.site.warn(view.faults);
    }, isHeld);
  }

  /** @param {LearnView} view */
  #take(view, isHeld = false) {
    this.#view = view;
    const { controls } = this.site.contents.chapters[view.chapter];
    if (!isHeld) this.controls.show(controls.map((control) => ({ ...control, value: view.values[control.name] })));
    this.exhibit.show(view.rows);
    this.reading.replaceChildren();
    withBold(this.reading, view.reading);
    this.note.replaceChildren();
    withBold(this.note, view.note);
    const labels = Object.fromEntries(Object.keys(view.shortcuts).map((label) => [label, label]));
    choices(this.shortcuts, labels, undefined, (label) => this.#set(this.#view.shortcuts[label]));
  }
}
