import { formatBytes } from '../../io/sizes.js';
import { type Analyzer, assume } from '../analyzer.js';
import { percent } from '../phrases.js';
import { NPU_TRACE, projected } from './npu-analyzer.js';

/** The nominal sizes of Gemma 3n E4B and E2B, in the KV260's DDR4. */
const DEFAULTS = {
  large_parameters: 4e9,
  small_parameters: 2e9,
  bits: 4,
  memory_bytes: 4 * 2 ** 30,
};

export const matryoshkaFootprint: Analyzer = {
  ...NPU_TRACE,
  id: 'matryoshka_footprint',
  title: 'Nested model',
  description:
    'The memory saved by the nested model, as from Gemma 3n E4B to E2B; it uses no events',
  basis: 'projected',

  run({ config }) {
    const [given, assumptions] = assume(
      'matryoshka_footprint',
      DEFAULTS,
      config.matryoshka_footprint,
    );
    const model = (
      name: string,
      parameters: number,
    ): { model: string; parameters: number; bytes: number; fits: boolean } => {
      const bytes = (parameters * given.bits) / 8;
      return { model: name, parameters, bytes, fits: bytes <= given.memory_bytes };
    };
    const large = model('full', given.large_parameters);
    const small = model('nested', given.small_parameters);
    const saving = 1 - small.bytes / large.bytes;
    const fit = large.fits
      ? small.fits
        ? 'both fit'
        : 'only the full one fits'
      : small.fits
        ? 'only the nested one fits'
        : 'neither fits';
    const text =
      `The full model's weights take ${formatBytes(large.bytes)} and the nested one's ${formatBytes(small.bytes)}, ` +
      `${percent(saving)} less; ${fit} in ${formatBytes(given.memory_bytes)}.`;
    return Promise.resolve({
      ...projected(small.fits && !large.fits && 'SWAP-E2B', text, assumptions),
      metrics: { large_bytes: large.bytes, small_bytes: small.bytes, saving_share: saving },
      tables: { models: [large, small] },
    });
  },
};
