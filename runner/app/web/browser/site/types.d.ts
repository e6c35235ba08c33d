// plan.json, as browser/site.cpp writes it, and what the page and its workers tell each other.

interface Proposition {
  kind: "all" | "any" | "not" | "value" | "same";
  observed: number;
  value: string;
  parts: Proposition[];
}

interface Observed {
  name: string;
  shown: boolean;
  thread: number;
  cell: number;
  bits: number;
  signed: boolean;
}

interface Zero {
  verdict: string;
  meaning: string;
}

interface Variant {
  record: { test: string; order: string; fence: string; program: string };
  title: string;
  summary: string;
  module: number[];
  threads: number;
  hasLoops: boolean;
  mayFault: boolean;
  locations: { name: string; address: string; stride: number }[];
  cellSize: number;
  cells: { initial: string; reader: number }[];
  /** The thread of each place at which a paused thread can wait. */
  pausePoints: number[];
  /** Ways to the forbidden outcome: slots of time for each point, and for each cell the thread that comes first, or -1. */
  timetables: { pauses: number[]; firstUsers: number[] }[];
  observed: Observed[];
  filter: Proposition;
  condition: Proposition;
  forbiddenIf: boolean;
  possibleStates: string[] | null;
  outlooks: Record<string, { model: string; predictions: object[]; together: Zero; apart: Zero; stuck: Zero }>;
}

interface Plan {
  harness: string;
  uploads: boolean;
  pages: number;
  seconds: number;
  iterations: number | null;
  rarestUsefulOverlap: number;
  violation: string;
  verdictWords: Record<string, string>;
  variants: Variant[];
  leftOut: { title: string; reason: string }[];
}

interface Outcome {
  state: string;
  count: number;
  forbidden: boolean;
  impossible?: boolean;
}

interface Counts {
  iterations: number;
  overlapped: number;
  seconds: number;
  paused: { iterations: number; forbidden: number };
  outcomes: Outcome[];
}

interface Run extends Counts {
  test: string;
  order: string;
  fence: string;
  forbidden: number;
  stuck: number;
  verdict: string;
}

interface Device {
  arch: string;
  name: string;
  browser: string;
  id: string;
}

/** A short stretch of one variant's run. */
interface Slice {
  variant: number;
  seconds: number;
  iterations: number;
  sharesCpu: boolean;
}

interface Setting {
  spacing: number;
  batch: number;
  burst: number;
  clog: number;
  lateThread: number;
  delay: number;
  /** Over a batch, the delay grows by this much. */
  sweep: number;
  slowThread: number;
  /** Steps between two of its instances. */
  drag: number;
  owners: number[];
  /** Steps at each pause point; none for the test as written. */
  pauses: number[];
}

// What board.js takes from the report's own scripts.
declare let data: unknown;
declare function drawPage(): void;
declare function el(tag: string, attributes: object, ...children: unknown[]): HTMLElement;
