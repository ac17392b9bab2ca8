import type { TraceReader } from '../reader.js';

const HEADER_KEY = /"(traceEvents|deviceProperties|distributedInfo|baseTimeNanoseconds)"\s*:/;
const EVENT_PHASE = /"ph"\s*:\s*"\w"/;

export const chromeReader: TraceReader = {
  format: 'chrome',
  description: 'PyTorch (Kineto) and Chrome trace JSON',
  revision: 3,
  detect: ({ text }) =>
    /^[^\x21-\x7e]*[{[]/.test(text) && (HEADER_KEY.test(text) || EVENT_PHASE.test(text)),

  async read(source, part) {
    const { convertChromeTrace } = await import('./convert.js');
    await convertChromeTrace(source, part);
  },
};
