// `npm start` opens the tour; `npm start -- ARGS` runs `pccx ARGS` in the folder where it was typed.
import { browserStep, buildStep, importBuilt, installStep, root, setUp } from './setup/index.js';

await setUp([installStep(), buildStep, browserStep]);

const args = process.argv.slice(2);
process.chdir(args.length > 0 ? (process.env.INIT_CWD ?? root) : root);

/** @type {typeof import('../kernel/src/cli/main.js')} */
const { main } = await importBuilt('kernel/src/cli/main.js');
await main(args.length > 0 ? args : ['lab', '--tour']);
