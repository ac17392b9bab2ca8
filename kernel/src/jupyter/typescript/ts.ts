import { createRequire } from 'node:module';
import type TypeScript from '@tslab/typescript-for-tslab';

const require = createRequire(import.meta.url);

/** Resolved from tslab, so that it is the copy that the converter loads wherever npm put it. */
export const compilerPath: string = createRequire(
  require.resolve('tslab/dist/converter.js'),
).resolve('@tslab/typescript-for-tslab');

/** Required, because `import` would first scan its nine megabytes for export names. */
export const ts = require(compilerPath) as typeof TypeScript;
