// The kernel's entry point: node main.js CONNECTION_FILE
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage, UserError } from '../io/errors.js';
import { UNDER_KERNEL } from '../io/kernelspec.js';
import { packageVersion } from '../io/paths.js';
import { captureStandardStreams } from './output/capture.js';
import { PROTOCOL_VERSION, type Reply } from './protocol/messages.js';
import { Transport } from './protocol/transport.js';

/** How long services and cancelled work have to tidy up. */
const TIDY_LIMIT_MS = 2000;

// Taken first, since it is replaced below, and a cell may replace it too.
const exit = process.exit.bind(process);

function fail(message: string, status: number): never {
  writeSync(2, `pccx kernel: ${message}\n`);
  return exit(status);
}

const info: Reply = {
  status: 'ok',
  protocol_version: PROTOCOL_VERSION,
  implementation: 'pccx',
  implementation_version: packageVersion(),
  language_info: {
    name: 'typescript',
    version: '5.0',
    mimetype: 'text/typescript',
    file_extension: '.ts',
    pygments_lexer: 'typescript',
    codemirror_mode: { name: 'typescript' },
  },
  banner: `pccx ${packageVersion()} on Node ${process.version}. Run "%pccx help" for the commands.`,
  help_links: [],
};

process.env[UNDER_KERNEL] = '1';
const connectionFile =
  process.argv[2] ?? fail('give the connection file. Jupyter does so after "pccx install".', 2);
// The sockets come up in their own thread while this one loads the rest.
const transport = new Transport(connectionFile, info);
transport.on('error', (error) => fail(errorMessage(error), 1));
const { Kernel } = await import('./kernel.js');
const kernel = new Kernel(transport, info);
const { notebook } = kernel;

let closing: Promise<never> | undefined;
async function close(): Promise<never> {
  notebook.interrupt();
  await Promise.race([notebook.session.close(), sleep(TIDY_LIMIT_MS)]);
  await transport.close();
  return exit(0);
}

captureStandardStreams((name, text) => notebook.output.stream(name, text));
notebook.cells.sources.mapStackTraces();
process.on('unhandledRejection', (error) => kernel.report('Unhandled rejection', error));
process.on('uncaughtException', (error) => kernel.report('Uncaught exception', error));
// An exit with the sockets open aborts the process, and a script's exit should not cost the notebook.
process.exit = (): never => {
  throw new UserError(
    'process.exit() does not end the kernel. Restart it or shut it down from Jupyter.',
  );
};
process.on('SIGINT', () => notebook.interrupt());
for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => void (closing ??= close()));
transport.on('shutdown', () => void (closing ??= close()));
transport.start();
