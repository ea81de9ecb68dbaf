// One sentence on what a change of settings did: "β 0.4 → 0.7: 14 more SVDs to the same error".

import { short } from "./curves.js";

// As on Compare, both runs must come within this factor of the worse final error.
const TARGET_MARGIN = 1.1;
// Beyond this factor the errors are the news, and a race to the worse one says little.
const COMPARABLE = 2;
const MOST_NAMED = 3;
// A longer formula is cut, so that the old one and the new one fit on a line together.
const LONGEST_FORMULA = 32;

/** @param {unknown} value */
export function settingText(value) {
  if (typeof value === "number") return short(value);
  if (typeof value === "boolean") return value ? "on" : "off";
  const text = String(value ?? "auto");
  return text.length > LONGEST_FORMULA ? `${text.slice(0, LONGEST_FORMULA - 1)}…` : text;
}

/** @param {RunName & Run} before @param {RunName & Run} after */
function whatMoved(before, after) {
  if (before.label !== after.label) return `${before.label} → ${after.label}`;
  const given = { ...before.given, ...after.given };
  const moved = Object.keys(given).filter((name) => before.given[name]?.[1] !== after.given[name]?.[1]);
  const named = moved.slice(0, MOST_NAMED).map((name) => {
    const [from, to] = [before, after].map((run) => settingText(run.given[name]?.[1] ?? run.settings?.[name]));
    return `${given[name][0]} ${from} → ${to}`;
  });
  return named.join(", ") + (moved.length > MOST_NAMED ? ", …" : "");
}

/** @param {Run} before @param {Run} after */
function whatCameOfIt(before, after) {
  const [earlier, later] = [before.closing?.reason, after.closing.reason];
  if (later === "stopped") return "the run was stopped";
  if (later === "diverged") return earlier === "diverged" ? "it still diverges" : "it now diverges";
  if (earlier === "diverged") return "it no longer diverges";
  if (!earlier || earlier === "stopped") return "the earlier run had not ended";
  const [was, is] = [before, after].map(({ frames }) => frames.at(-1));
  const [better, worse] = [Math.min(was.rmse, is.rmse), Math.max(was.rmse, is.rmse)];
  const errors = `final RMSE ${short(was.rmse)} → ${short(is.rmse)}`;
  if (worse > COMPARABLE * better || !was.svds || !is.svds) return errors;
  const [then, now] = [before, after].map(({ frames }) => frames.find((f) => f.rmse <= TARGET_MARGIN * worse).svds);
  const count = Math.abs(now - then);
  const cost = count ? `${count} ${now > then ? "more" : "fewer"} SVD${count > 1 ? "s" : ""}` : "as many SVDs";
  return `${cost} to the same error${worse > TARGET_MARGIN * better ? `; ${errors}` : ""}`;
}

/** @param {RunName & Run} before @param {RunName & Run} after */
export function describeMove(before, after) {
  return `${whatMoved(before, after)}: ${after.closing ? whatCameOfIt(before, after) : "…"}`;
}
