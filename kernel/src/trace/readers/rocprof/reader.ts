import type { TraceReader } from '../reader.js';

export const rocprofReader: TraceReader = {
  format: 'rocprofv3',
  description: 'rocprofv3 JSON',
  revision: 2,
  detect: ({ text }) => /^\s*\{\s*"rocprofiler-sdk-tool"\s*:/.test(text),

  async read(source, part) {
    const { convertRocprof } = await import('./convert.js');
    await convertRocprof(source, part);
  },
};
