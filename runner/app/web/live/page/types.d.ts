// What live/view.cpp and live/stage.cpp send.

interface Line {
  number: number;
  text: string;
  isFence: boolean;
  hasOrder: boolean;
  hasGapBefore: boolean;
  /** On x86, ARM and RISC-V; null where there is nothing to say. */
  instructions: (string[] | null)[];
}

interface Step {
  thread: number;
  line: number;
  source?: string;
  effect: string;
  stores?: string[];
  reordered?: boolean;
}

interface Story {
  model: string;
  headline: string;
  /** The names of the store buffers and of the memory. */
  stores: string[];
  steps: Step[];
  conclusion: string;
}

interface Variant {
  tests: string[];
  test: number;
  orders: string[];
  order: number;
  fences: string[];
  fence: number;
  isClicked: boolean;
  canClick: boolean;
  summary: string;
  forbidden: string;
  machine: string;
  /** Which of the three processors this machine is. */
  native: number;
  threads: Line[][];
  processors: { outlook: string; canFail: boolean; others: string[] }[] | null;
  witness: Story | null;
}

interface Counts {
  iterations: number;
  forbidden: number;
  seconds: number;
  isEvidence: boolean;
  outcomes: { words: string; state: string; count: number; forbidden: boolean }[];
  verdict: string;
  isSafe: boolean;
  meaning: string;
  reach: string;
  cost: string;
  costMeaning: string;
}

interface State {
  version: number;
  revision: number;
  /** Null if it is as the page last heard. */
  variant: Variant | null;
  counts: Counts | null;
  problem: string;
}

interface Play {
  story: Story;
  start: string[];
  options: { thread: number; words: string }[];
}
