// `npm run showcase -- [-o DIR] [--kv260 CHECKOUT]` builds a site of what pccx makes, with pccx.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { browserStep, buildStep, importBuilt, installStep, root, setUp } from './setup/index.js';

const USAGE = 'Usage: npm run showcase -- [-o DIR] [--kv260 CHECKOUT]';

/** @returns {{ output?: string, kv260?: string }} */
function readOptions() {
  try {
    return parseArgs({
      options: { output: { type: 'string', short: 'o' }, kv260: { type: 'string' } },
    }).values;
  } catch (error) {
    console.error(`pccx: ${/** @type {Error} */ (error).message}\n${USAGE}`);
    process.exit(2);
  }
}

const { output, kv260 } = readOptions();
await setUp([installStep(), buildStep, browserStep]);

// These load the built pccx, so they cannot be imported before the set-up.
const { buildShowcase } = await import('./showcase/build.js');
/** @type {typeof import('../kernel/src/io/errors.js')} */
const { asUserError } = await importBuilt('kernel/src/io/errors.js');

const cwd = process.env.INIT_CWD ?? process.cwd();
const folder =
  output === undefined ? path.join(root, '_build/showcase') : path.resolve(cwd, output);
try {
  await buildShowcase(folder, kv260 && path.resolve(cwd, kv260));
  console.log(`Showcase: ${path.relative(cwd, path.join(folder, 'index.html'))}`);
} catch (error) {
  const expected = asUserError(error);
  if (!expected) throw error;
  console.error(`pccx: ${expected.message}`);
  process.exitCode = 1;
}
