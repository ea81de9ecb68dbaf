// Explore and Compare: the controls of a link, and the player on its runs.

import { Sidebar } from "./controls.js";
import { KeptRuns } from "../player/kept_runs.js";
import { Player } from "../player/player.js";
import { element } from "../figures/plot.js";
import { Requests } from "./python.js";
import { loadRecorded } from "./recorded.js";
import { recordedSource } from "../player/replay.js";
import { anchor, button, choices, HOW_TO_RUN_THE_APP } from "./words.js";
import { pinsSource, workerSource } from "./worker_source.js";

const takeDownPoster = () => document.body.toggleAttribute("data-drawn", true);

export class ExplorePage {
  /** @type {Params} */
  params = {};
  // What the worker last said. Until it has, a recorded run plays and the controls are off.
  /** @type {ExploreView} */
  #view = null;
  /** @type {KeptRuns} */
  kept = null;
  #isGone = false;

  /** @param {HTMLElement} side @param {HTMLElement} main @param {Site} site @param {boolean} isRace */
  constructor(side, main, site, isRace) {
    this.site = site;
    this.isRace = isRace;
    this.requests = new Requests(main, site.warn);
    this.sidebar = new Sidebar(side, (param, value, isHeld) => this.#act({ param, value }, isHeld), (changes) => this.#act({ changes }));
    this.prediction = element("div", "site-prediction", side);
    this.prediction.role = "status";
    anchor(element("p", "site-small", side), "Tune, your own data and more are in the app.", HOW_TO_RUN_THE_APP);
    this.examples = element("div", "site-row site-examples", isRace ? null : main);
    this.introduction = element("p", "site-introduction", main);
    this.sidebar.root.inert = this.examples.inert = true;
    /** @type {Player} */
    this.player = new Player(main, {
      onSwitch: (switches) => this.#view && this.#act({ switches, overlay: (switches.fan && this.player.sliders.chosen) || null }),
      onOffer: (changes) => this.#act({ changes }),
      onCover: (isCovered) => this.standings?.classList.toggle("site-covered", isCovered),
    });
    this.player.root.classList.add("gp-fills");
    this.standings = element("div", "site-standings", main);
    this.credit = element("p", "site-small", main);
    this.observer = new ResizeObserver(() => this.#measurePlace());
    for (const above of [this.introduction, this.examples, document.querySelector(".site-notices")]) this.observer.observe(above);
    if (!site.python.isReady) this.#playRecorded().catch((error) => site.warn([error.message]));
  }

  /** @param {Params} params */
  show(params) {
    this.params = params;
    this.requests.clear();
    this.#act(null);
  }

  restyle() {
    this.player.restyle();
  }

  destroy() {
    this.#isGone = true;
    this.sidebar.show([]);
    this.requests.clear();
    this.observer.disconnect();
    this.kept?.stopReading();
    this.player.destroy();
  }

  async #playRecorded() {
    const { view, replay } = await loadRecorded(this.isRace ? "compare" : "explore", this.site.contents.build);
    if (this.#view || this.#isGone) return;
    this.#describe(view);
    this.introduction.prepend("A recorded run: ");
    this.sidebar.show(view.groups);
    this.player.transport.setSpeed(0.5);
    this.player.play(recordedSource(replay), takeDownPoster);
  }

  /** @param {object} action */
  #act(action, isHeld = false) {
    this.requests.add(async () => {
      const { params } = this;
      /** @type {ExploreView} */
      const view = await this.site.python.ask("explore", { params, is_race: this.isRace, action });
      // Meanwhile the visitor may have gone back, or to another page.
      if (this.#isGone || params !== this.params) return;
      if (!isHeld) {
        this.params = view.params;
        if (action) this.site.write(view.params);
        this.site.warn(view.faults, view.left_out);
        this.sidebar.show(view.groups);
      }
      this.#take(view);
    }, isHeld);
  }

  /** @param {ExploreView} view */
  #take(view) {
    const [before, { player }] = [this.#view, this];
    this.#view = view;
    this.sidebar.root.inert = this.examples.inert = false;
    this.#describe(view);
    if (view.speed !== before?.speed) player.transport.setSpeed(view.speed);
    player.switches.set({ ...view.switches, fan: Boolean(view.overlay) });
    if (view.overlay) player.sliders.lastMoved = view.overlay;
    if (!this.isRace) this.kept ??= new KeptRuns(player, (pin) => this.#act({ pin }));
    this.kept?.expect(view.kept, pinsSource(this.site.python, view));
    if (view.race !== before?.race) this.#play(view).catch((error) => player.fail(error));
    else if (JSON.stringify(view.switches) !== JSON.stringify(before.switches)) player.restyle();
    player.sliders.refresh();
  }

  /** @param {ExploreView} view */
  #describe({ examples, example, introduction, watch, credit }) {
    const chosen = Object.keys(examples).find((name) => examples[name] === example);
    choices(this.examples, examples, chosen ?? null, (name) => this.#act({ example: name }));
    this.introduction.replaceChildren(element("b", "", null, introduction), ` ${watch}`);
    this.credit.textContent = credit;
    this.#measurePlace();
  }

  /** @param {ExploreView} view */
  async #play(view) {
    const { python } = this.site;
    this.standings.replaceChildren();
    this.prediction.replaceChildren();
    const predict = view.is_predictable ? button(this.prediction, "Predict the best inertia", () => this.#predict(view)) : null;
    if (predict) predict.disabled = true;
    let wasReady = false;
    const timeline = await this.player.play(workerSource(python, view), (news) => {
      takeDownPoster();
      if (news.ready !== wasReady || news.complete) this.kept?.follow(news, view.kept);
      wasReady = news.ready;
    });
    if (!timeline) return;
    if (predict) predict.disabled = false;
    if (!this.isRace) return;
    const [verdict, ...remarks] = await python.ask("standings", { race: view.race });
    if (view.race === this.#view.race) this.standings.replaceChildren(element("b", "", null, verdict), element("div", "", null, remarks.join(" ")));
  }

  /** @param {ExploreView} view */
  #predict({ race }) {
    this.prediction.replaceChildren("Measuring the solution's curvatures…");
    this.requests.add(async () => {
      const { text, changes } = await this.site.python.ask("predict", { race });
      if (race !== this.#view.race) return;
      this.prediction.replaceChildren(`${text} `);
      if (changes) button(this.prediction, "Try it", () => this.#act({ changes }), "gp-offer");
      this.prediction.scrollIntoView({ block: "nearest" });
    });
  }

  // The style sheet lets the player fill the window from here down and to the right.
  #measurePlace() {
    const { root } = this.player;
    const { top, left } = root.getBoundingClientRect();
    root.style.setProperty("--top", `${Math.ceil(top + scrollY)}px`);
    root.style.setProperty("--left", `${Math.ceil(left)}px`);
  }
}
