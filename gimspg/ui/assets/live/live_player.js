// A Streamlit component: a player, fed by the server for as long as its runs last.

import "../figures/load_plotly.js";
import { Fans } from "../player/fans.js";
import { KeptRuns } from "../player/kept_runs.js";
import { Player } from "../player/player.js";

const RETRY_MS = 1000;
const LEAVING_MS = 5000;
const mounts = new WeakMap();
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function ask(path, options) {
  try {
    const response = await fetch(new URL(`live/${path}`, document.baseURI), options);
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

async function fetchPins(mount) {
  if (mount.fetchingPins) return;
  mount.fetchingPins = true;
  while (mount.player.root.isConnected && mount.kept.needsCurves) {
    const { wanted } = mount.kept;
    const curves = await ask(`curves/${wanted.token}`);
    if (curves) mount.kept.receive(wanted, curves);
    else await pause(RETRY_MS);
  }
  mount.fetchingPins = false;
}

async function follow(mount, token) {
  const { signal } = mount.aborter;
  let leaving = false;
  const onClick = ({ target }) => (leaving ||= Boolean(target.closest("[data-testid=stPageLink]")));
  addEventListener("click", onClick, { signal, capture: true });
  addEventListener("popstate", () => (leaving = true), { signal });
  const { lanes, tuning, sliders } = mount.component.data;
  const timeline = mount.player.begin(lanes, token);
  mount.fans?.expect(timeline, sliders);
  while (!timeline.complete && !signal.aborted) {
    try {
      const have = timeline.lanes.map(({ opening, frames, closing }) =>
        opening ? frames.length + Boolean(closing) : -1,
      );
      const url = new URL(`live/frames/${token}?have=${have}`, document.baseURI);
      const response = await fetch(url, { signal });
      // The run was replaced; Streamlit is about to name the new one.
      if (response.status === 410) return;
      const wasReady = timeline.ready;
      mount.player.receive(timeline, await response.json());
      mount.fans?.refresh();
      if (tuning && (timeline.ready !== wasReady || timeline.complete)) {
        mount.kept.follow(timeline, tuning);
        fetchPins(mount);
      }
    } catch {
      if (signal.aborted) return;
      mount.player.outcome.say("warning", "The server does not answer. Trying again…");
      await pause(RETRY_MS);
    }
  }
  // Until Streamlit has answered a change of page, a rerun asked for here would undo it.
  if (leaving) await pause(LEAVING_MS);
  // The page shows a refused setting beside its control.
  const isRefused = timeline.lanes.some(({ closing }) => closing?.refused);
  if (!signal.aborted && (mount.component.data.notify || isRefused)) {
    mount.component.setTriggerValue("changed", token);
  }
}

function build(component) {
  const mount = {};
  const tell = (name) => (value) => mount.component.setTriggerValue(name, value);
  const lookUp = (token, { row, column }) => ask(`entry/${token}?row=${row}&column=${column}`);
  const onSwitch = (states) => {
    mount.fans?.refresh();
    tell("switched")({ ...states, fan: states.fan && mount.fans?.chosen });
  };
  // Only a run that comes from the link has sliders, and can be given other settings.
  const { sliders } = component.data;
  mount.player = new Player(component.parentElement, { onSwitch, lookUp, onOffer: sliders && tell("offered") });
  if (sliders) mount.fans = new Fans(mount.player, ask);
  if (component.data.tuning) mount.kept = new KeptRuns(mount.player, tell("acted"));
  mounts.set(component.parentElement, mount);
  return mount;
}

export function render(component) {
  const mount = mounts.get(component.parentElement) ?? build(component);
  const [before, { speed, switches, tuning, fan }] = [mount.component?.data, component.data];
  mount.component = component;
  // Only what has changed, so that a rerun never undoes the viewer's own choice.
  if (speed !== before?.speed) mount.player.setSpeed(speed);
  for (const [name, state] of Object.entries(switches)) {
    if (state !== before?.switches[name]) mount.player.switches.set({ [name]: state });
  }
  if (mount.fans && fan !== before?.fan) {
    mount.player.switches.set({ fan: Boolean(fan) });
    if (fan) mount.fans.lastMoved = fan;
  }
  if (tuning) {
    mount.kept.expect(tuning);
    fetchPins(mount);
  }
  if (mount.token === component.data.token) {
    mount.player.restyle();
    mount.fans?.refresh();
    return;
  }
  mount.token = component.data.token;
  mount.aborter?.abort();
  mount.aborter = new AbortController();
  follow(mount, mount.token);
}

export function remove({ parentElement }) {
  const mount = mounts.get(parentElement);
  mount?.aborter.abort();
  mount?.fans?.destroy();
  mount?.player.destroy();
  mounts.delete(parentElement);
}
