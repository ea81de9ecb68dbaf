// What the build and the worker hand to the site's pages.

type Params = Record<string, string>;
type Changes = Record<string, unknown>;

/** From docs/tools/live.py. */
interface SiteContents {
  /** Changes with the package, so that a browser's cache never mixes two builds. */
  build: string;
  /** The size in bytes of each file that Python starts from, or null if the build had none. */
  python: Record<string, number> | null;
  parts: Record<string, string[]>;
  chapters: Record<string, ChapterContents>;
  numbered: Record<string, string>;
}

interface ChapterContents {
  name: string;
  title: string;
  text: string;
  /** MathML, typeset by the build. */
  formula: string;
  terms: Record<string, string>;
  controls: (Control & { name: string })[];
  lab: { number: number; address: string } | null;
  prediction: {
    question: string;
    options: string[];
    correct: number;
    answer: string;
    shown_by: Changes;
    experiment: { page: string; params: Params; finding: string; needs_app: boolean } | null;
  };
}

/** As in gimspg/player/controls/control.py. */
interface Control {
  kind: "slider" | "select" | "toggle" | "number" | "formula";
  param: string;
  label: string;
  help: string;
  value: any;
  low?: number;
  high?: number;
  step?: number;
  stops?: number[];
  options?: [unknown, string][];
  hint?: string;
  has_previews?: boolean;
  note?: string;
  notes?: string[];
}

interface ControlGroup { name: string; title: string; controls: Control[]; buttons: Record<string, Changes>; note: string }

/** From gimspg/web/explore.py. */
interface ExploreView {
  params: Params;
  groups: ControlGroup[];
  examples: Record<string, string>;
  /** The label of the example that is showing. */
  example: string | null;
  introduction: string;
  watch: string;
  speed: number;
  credit: string;
  switches: SwitchStates;
  overlay: string | null;
  /** The worker's tokens for the runs on show, and for the pinned ones. */
  race: string;
  pins_race: string;
  lanes: LaneStyle[];
  sliders: Source["sliders"];
  kept: import("../player/kept_runs.js").Wanted;
  is_predictable: boolean;
  left_out: string[];
  faults: string[];
}

/** From gimspg/web/learn.py. */
interface LearnView {
  params: Params;
  chapter: string;
  values: Changes;
  rows: ExhibitPanel[][];
  reading: string;
  note: string;
  shortcuts: Record<string, Changes>;
  faults: string[];
}

type ExhibitPanel =
  | { kind: "Chart"; name: string; figure: object; height: number; sets: [string, string] | null }
  | { kind: "Pictures"; bitmaps: [string, string][]; height: number; aspect: number }
  | { kind: "Table"; rows: string[][]; header: string[]; caption: string; marked: [number, number][] }
  | { kind: "Listing"; lines: string[]; marked: number };

/** What a page may ask of the site around it. */
interface Site {
  contents: SiteContents;
  python: import("./python.js").Python;
  /** Puts the page's own parameters in the address. */
  write(params: Params): void;
  open(page: string, params: Params): void;
  /** Shows what is wrong with the link, and what in it needs the app. */
  warn(faults: string[], leftOut?: string[]): void;
}

/** Each script in recorded/ puts what the build computed for one page here. */
declare var gimspgRecorded: Record<string, any>;
/** figures/chart.js. It is a bundle of its own, since slider.js also declares `render`. */
declare var gimspgChart: typeof import("../figures/chart.js");
