/** The step lines of MaxText, fairseq and Megatron. */

export interface StepLine {
  step: number;
  seconds: number | null;
  tgs?: number | null;
  tokens_per_s?: number | null;
  tflops?: number | null;
  loss: number | null;
  diverged: boolean;
  /** The figures are means since the line before. */
  isMean: boolean;
}

export const STEP_LINE =
  /completed step: \d|\biteration +\d+\/ *\d+ \||(?:^|train_inner \| )\{"epoch": .*"num_updates"/m;

function finite(value: unknown): number | null {
  const number = typeof value === 'string' ? parseFloat(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : null;
}

function lossOf(value: unknown): Pick<StepLine, 'loss' | 'diverged'> {
  return { loss: finite(value), diverged: typeof value === 'string' && /nan|inf/i.test(value) };
}

function maxTextStep(text: string): StepLine | undefined {
  const pairs = text.slice(text.indexOf('completed step: ')).split(', ');
  const fields = new Map(pairs.map((pair) => pair.split(': ', 2) as [string, string]));
  // The loss follows the rates, so a line without it was cut inside one of them.
  if (!fields.has('loss')) return undefined;
  return {
    step: parseInt(fields.get('completed step')!),
    seconds: finite(fields.get('seconds')),
    tgs: finite(fields.get('Tokens/s/device')),
    tflops: finite(fields.get('TFLOP/s/device')),
    ...lossOf(fields.get('loss')),
    isMean: false,
  };
}

function fairseqStep(text: string): StepLine | undefined {
  let fields: Record<string, unknown>;
  try {
    fields = JSON.parse(text.slice(text.indexOf('{'))) as Record<string, unknown>;
  } catch {
    return undefined;
  }
  const step = finite(fields.num_updates);
  if (step === null) return undefined;
  // The first line has rates of 0. `ups` has only two decimals, so words give the better time.
  const [rate, words, updates] = [fields.wps, fields.wpb, fields.ups].map(finite);
  const seconds = rate && words ? words / rate : updates ? 1 / updates : null;
  return { step, seconds, tokens_per_s: rate || null, ...lossOf(fields.loss), isMean: true };
}

/** Megatron-LM and its forks. A rate of tokens needs `sequence`, which is among the arguments. */
function megatronStep(text: string, sequence: number): StepLine | undefined {
  const field = (name: string): string | undefined =>
    new RegExp(String.raw`\| (?:${name}): +(\S+) \|`).exec(text)?.[1];
  const milliseconds = finite(field(String.raw`elapsed time per iteration \(ms\)`));
  if (!milliseconds) return undefined;
  const seconds = milliseconds / 1000;
  const tokens = Number(field('global batch size')) * Number(field('actual seqlen') ?? sequence);
  const { loss, diverged } = lossOf(field('lm[ _]loss'));
  return {
    step: Number(/iteration +(\d+)\//.exec(text)![1]),
    seconds,
    tokens_per_s: finite(tokens / seconds),
    tflops: finite(field(String.raw`throughput per GPU \(TFLOP/s/GPU\)|TFLOPs`)),
    loss,
    diverged: diverged || Number(field('number of nan iterations')) > 0,
    isMean: true,
  };
}

export function parseStep(text: string, sequence: number): StepLine | undefined {
  if (!STEP_LINE.test(text)) return undefined;
  if (/\biteration +\d+\//.test(text)) return megatronStep(text, sequence);
  return text.includes('completed step: ') ? maxTextStep(text) : fairseqStep(text);
}
