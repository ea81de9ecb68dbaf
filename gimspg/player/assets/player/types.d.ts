// The one format in which runs reach the player, and the source that they come from.
// gimspg/player/frames.py writes it.

/** Where runs come from: a server, a saved replay, or a worker. `Player.play` takes one. */
interface Source {
  /** Differs for different runs. */
  id: string;
  /** One for each run. Several runs race. */
  lanes: LaneStyle[];
  /**
   * Waits for news, and gives an update for each run. `have` is as in `frames.feed`.
   * After an `Unreachable` the player asks again. Any other error is shown by name.
   */
  read(have: number[], signal: AbortSignal): Promise<Update[]>;
  /** The sliders that the player follows while they are held, by their `param`. */
  sliders?: Record<string, SliderDescription>;
  /** Whole runs at some of these values, the first being the most urgent. Needed with `sliders`. */
  previews?(slider: SliderDescription, values: number[], isHeld: boolean): Promise<[number, Update[]][]>;
  /** The exact values behind a pixel. Without it they are read from the colours. */
  entry?(spot: Spot): Promise<Entry>;
}

interface Update {
  opening: { settings: Settings; scene: Scene | null } | null;
  frames: Frame[];
  closing: Closing | null;
}

type Settings = Record<string, any>;
type Unit = "iteration" | "svds" | "seconds";

/** The problem before any method has touched it. Pictures are data URLs. */
interface Scene {
  observed: string;
  truth?: string;
  outliers?: string;
  /** The truth's singular values. */
  spectrum?: number[];
  /** How many singular values the chart has room for. */
  shown: number;
  sr: number;
  aspect: number;
  is_picture: boolean;
  error_range?: [number, number] | null;
  legend: Legend;
  curves: Quantity[];
}

/** What it takes to read a value back from a pixel's place and colour. */
interface Legend {
  strides: [number, number];
  channels: number;
  centre: number[];
  reach: number[];
  values: number[][] | null;
  errors: number[][];
  decades: number;
  hole: number[];
  outlier: number[];
}

/** A row of the table in quantities.py. */
interface Quantity {
  name: string;
  chart: string;
  title: string;
  is_log: boolean;
  is_stepped?: boolean;
  behind?: string | null;
  symbol?: string;
}

/** One iterate: its quantities by name, and in some frames its spectrum and pictures. */
interface Frame {
  [quantity: string]: any;
  iteration: number;
  stage?: string;
  spectrum?: number[];
  estimate?: string;
  error?: string;
}

interface Closing {
  reason: "converged" | "max_iter" | "diverged" | "stopped";
  level?: string;
  text?: string;
  offer?: Offer;
  badges?: Badge[];
  /** Whether the run stopped because one of its settings was refused. */
  refused?: boolean;
  estimate?: string;
  error?: string;
}

interface Offer { label: string; params: Settings }
interface Badge { text: string; holds: boolean; help?: string; offer?: Offer }
interface Spot { row: number; column: number }
interface Entry { truth: number[] | null; observed: (number | null)[]; outlier: boolean; estimates: (number[] | null)[] }

/** From `previews.describe_slider`. */
interface SliderDescription {
  key: string;
  setting: string;
  symbol: string;
  lanes: number[];
  value: number;
  values: number[];
  is_log: boolean;
}

/** The detail of the "gp-slider" events that a slider sends to the window. */
interface SliderEvent { param: string; phase: "pointed" | "focused" | "moved" | "released"; value?: number }

// What the player makes of it.

interface LaneStyle { label?: string; colour?: string; dash?: string; opacity?: number; width?: number }
interface Run extends LaneStyle {
  /** Null until the opening has arrived. */
  settings: Settings | null;
  frames: Frame[];
  closing: Closing | null;
  key?: string;
  isPreview?: boolean;
  isPrevious?: boolean;
}
/** A run's settings as the link gives them: a symbol and a value for each that was changed. */
interface RunName { key: string; label: string; given: Record<string, [string, any]> }
interface Pin extends RunName { slot: number; colour: string }

/** Where one run stands at a moment of the playback. */
interface Moment { lane: Run; index: number; ended: boolean; frame?: Frame; pictured?: Frame }
/** How the runs are drawn. `others` lie over them and `overlay` under them. */
interface View { unit: Unit; gap?: boolean; others: Run[]; overlay: Run[]; front?: string }
interface Overlay { key: string; curves: Run[]; ends: string[]; swatch: string }
type SwitchStates = Record<string, boolean>;

type Trace = Record<string, any>;
type Layout = Record<string, any>;
type ChartKey = [label: string, colour: string, mark: string, exponent?: string];
interface Chart {
  name: string;
  title: string;
  keys: ChartKey[];
  traces: Trace[];
  layout: Layout;
  /** The quantity that a curve draws, and how many of the last traces are other runs'. */
  field?: string;
  otherTraces?: number;
  /** A spectrum's reading, and which iterates it shows. */
  value?: string;
  shows?: string;
  /** The chart that shares this one's place, and whether that one is in front. */
  partner?: Quantity;
  isBehind?: boolean;
}

interface PictureItem {
  name: string;
  kind: "truth" | "observed" | "estimate" | "error";
  title: string;
  url?: string;
  note?: string;
  swatch?: string;
  marks?: string;
  colour?: string;
  lane?: number;
  /** Whether the source knows this estimate's exact values. */
  isExact?: boolean;
}

// The page around it.

interface PlayerListeners {
  /** The viewer has pressed a switch. */
  onSwitch?(states: SwitchStates): void;
  /** The viewer has taken an offer of other settings. Without this, none is shown. */
  onOffer?(params: Settings): void;
  /** For a page that gives a race's verdict itself: whether to hide it for now. */
  onCover?(isCovered: boolean): void;
}

/** What a host, such as Streamlit, hands to a module's `render` and `remove`. */
interface Component<Data = any> {
  parentElement: HTMLElement;
  data: Data;
  setTriggerValue?(name: string, value: unknown): void;
}
type PlotNode = HTMLElement & Record<string, any>;
declare var Plotly: any;
declare var gimspgPlotly: Promise<unknown> | undefined;
interface WindowEventMap { "gp-slider": CustomEvent<SliderEvent> }
interface DocumentEventMap { "gp-hover": CustomEvent<string> }
