// The API's documents, as far as the dashboard reads them, and the types that all its files share.

/** Loaded by index.html, ahead of the modules. */
declare const Chart: typeof import('chart.js').Chart;

type Json = Record<string, any>;
type Complex = [re: number, im: number];
type Box = [xMin: number, xMax: number, yMin: number, yMax: number];

/** `note` is shown under the pointer. */
interface Point {
  x: number;
  y: number;
  note?: string;
  /** Of a level: how many decibels higher it may be. */
  uncertainty?: number | null;
}

/** The titles of the streamwise and the transverse coordinate. */
interface Axes {
  x: string;
  y: string;
}

/** One visit to a view. The signal aborts when the user leaves it. */
interface Page {
  root: HTMLElement;
  id: string;
  query: URLSearchParams;
  signal: AbortSignal;
}

interface Member {
  name: string;
  role: 'read-only' | 'member' | 'admin';
  tokens: boolean;
}
interface Fault {
  pointer: string;
  detail: string;
}
interface Problem {
  title: string;
  detail?: string;
  errors?: Fault[];
  option?: string;
}
interface Check {
  valid: boolean;
  errors: Fault[];
  job?: Json;
  members?: number;
  estimate?: { seconds: number; bytes: number } | null;
}
interface Example {
  id: string;
  name: string;
  description: string;
  request: Json;
}

interface Schema {
  title?: string;
  description?: string;
  type?: string | string[];
  format?: string;
  default?: unknown;
  /** What it means to leave the field out. */
  'x-absent'?: string;
  const?: string;
  enum?: string[];
  properties?: Record<string, Schema>;
  items?: Schema;
  oneOf?: Schema[];
}

// ---- Jobs and sweeps ----

type State = 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';

interface Cost {
  wall_seconds: number;
  cpu_seconds: number;
  marches: number;
  steps: number;
  seconds_per_step: number;
  linear_solves: number;
  peak_bytes: number;
  kernel: string | null;
}

interface Submission {
  id: string;
  name: string | null;
  owner: string;
  state: State;
  analysis: string;
  method: string;
  flow_type: string;
  progress: number;
  cancel_requested: boolean;
  created: string;
  cost: Cost | null;
  job: Json;
}

interface Job extends Submission {
  stage: string | null;
  sweep: string | null;
  has_fields: boolean;
  error: { code: string; message: string } | null;
}

interface Sweep extends Submission {
  members: number;
  counts: Record<State, number>;
  vary: Json;
  n_critical: number;
  description: string | null;
}

type Work = Job | Sweep;

// ---- Results ----

interface Mode {
  alpha: Complex;
  direction: 'downstream' | 'upstream';
  phase_speed: number | null;
  kind: string | null;
  filter_error: number | null;
  converged: boolean;
}

interface Recursion {
  order: number;
  c: number;
  plus: Complex[];
  minus: Complex[];
  poles: Complex[];
}
/** An output's own error. A result that an earlier release stored has none. */
interface Verdict {
  error_estimate?: number | null;
  tolerance_met?: boolean;
}
interface Probe extends Verdict {
  variable: string;
  y: number;
  re: number[];
  im: number[];
}
interface Positions {
  type?: string;
  x: number[];
  y: number[];
  angle: number[];
}
interface Observers extends Positions, Verdict {
  variable: string;
  level: number[];
  errors?: (number | null)[];
  projected?: boolean[];
  continued?: (number | null)[];
}
interface Whereabouts {
  in_flow: number | null;
  x: number | null;
  y: number | null;
}

/** Something that was assumed about a file. A doubt is among a result's warnings too. */
interface Note {
  code: string;
  message: string;
  doubt?: boolean;
  source?: string;
}

interface Result {
  analysis: string;
  conditions: { omega: number };
  error_estimate: number | null;
  tolerance_met: boolean;
  amplitude?: Verdict;
  warnings: Note[];
  notes?: Note[];
  inlet_mode: Mode | null;
  runners_up: Mode[];
  x: number[];
  n_factor: number[];
  phase: number[];
  alpha: { re: number[]; im: number[] } | null;
  probes: Probe[];
  observers: Observers[];
  modes: Mode[];
  gains: number[];
  whereabouts?: { response: Whereabouts; forcing: Whereabouts }[];
  recursion: Recursion | null;
  numerics: { tolerance: number; points: number; symmetry?: string; plane?: number | null };
}

/** re[j][i] is at y[j] and x[i]. */
interface Field {
  variable: string;
  max: number;
  x: number[];
  y: number[];
  re: number[][];
  im: number[][];
}

interface StudyMember {
  index: number;
  values: Json;
  state: 'pending' | State;
  error?: { message: string };
  error_estimate?: number | null;
  tolerance_met?: boolean;
  warnings?: string[];
  gains?: number[];
  max_n?: number | null;
  n_factor?: (number | null)[];
}

type SoundStatus =
  'met' | 'unchecked' | 'warned' | 'missed' | 'pending' | 'absent' | 'cancelled' | 'failed';

/** One mode or the sum. Its lists go by frequency, and its levels then by point. */
interface SoundCurve {
  level: (number | null)[][];
  partial?: (number | null)[][];
  uncertainty: (number | null)[][];
  member?: (number | null)[];
  status: SoundStatus[];
  overall: {
    partial: (number | null)[];
    uncertainty: (number | null)[];
    status: SoundStatus;
  } | null;
}
interface SoundSet extends Positions {
  variable: string;
  radius: number | null;
  sum: SoundCurve;
  modes: SoundCurve[];
}
interface SoundMode {
  m?: number | null;
  beta?: number | null;
  weight: number;
}

/** The sound of one group of a sweep. */
interface Sound {
  values: Json;
  strouhal: (number | null)[];
  modes: SoundMode[];
  observers: SoundSet[];
}

/** A sweep's combined result. */
interface Study {
  counts: Record<'succeeded' | 'failed' | 'warned', number>;
  warnings: Note[];
  notes: Note[];
  x: number[];
  envelope: (number | null)[];
  max_n: number | null;
  n_critical: number;
  transition: { x: number; reynolds_x: number | null; values: Json } | null;
  neutral: Record<string, number[]>;
  sound: Sound[];
  groups: { index: number; values: Json }[];
  members: StudyMember[];
  next_offset: number | null;
}

// ---- Uploads ----

interface Flow {
  id: string;
  name: string | null;
  owner: string;
  created: string;
  bytes: number;
  in_use: boolean;
  kind: 'mean' | 'disturbance';
  format: string;
  gzip: boolean;
  columns: { name: string; role: string | null }[];
  grid: { type: 'profile' | 'profiles' | 'tensor'; stations: number; points: number };
  extent: { x: number[] | null; y: number[] };
  scales: Record<string, { value: number; source: string }>;
  notes: Note[];
}

type Profile = { x: number } & Record<string, number[]>;

interface Preview {
  variables: string[];
  profiles: Profile[];
  centreline: { x: number[]; u: number[] } | null;
}
