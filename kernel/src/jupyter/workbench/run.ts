import path from 'node:path';
import type { View } from '../../../../schemas/view.js';
import type { RunResult, WorkbenchReply, WorkbenchRequest } from '../../../../schemas/workbench.js';
import type { Session } from '../../api/session.js';
import { invoke } from '../../commands/invoke.js';
import { commands } from '../../commands/table.js';
import type { Context } from '../../io/context.js';
import { UsageError } from '../../io/errors.js';
import { stringifyJson } from '../../io/json.js';
import { viewToModel } from '../../render/view/model.js';
import { NO_REPLAY } from '../output/results.js';
import { relayStream } from '../output/stream.js';

/** Runs a row of the table. It leaves the notebook's memory alone, so that cells repeat alike. */
export async function runCall(
  request: Extract<WorkbenchRequest, { type: 'run' }>,
  session: Session,
  context: Context,
  send: (reply: WorkbenchReply) => void,
): Promise<void> {
  const { id } = request;
  const command = commands.find(({ name }) => name === request.command);
  if (!command) {
    throw new UsageError(
      `This kernel has no command "${request.command}". Run "pccx install" and reload the page.`,
    );
  }
  const options = request.recall ? session.memory.fill(command, request.options) : request.options;
  const unsaved = new Map(
    Object.entries(request.unsaved ?? {}).map(([file, text]) => [
      path.resolve(context.cwd, file),
      text,
    ]),
  );
  const { analyzers } = session;
  const outcome = await invoke(command, options, { ...context, unsaved, analyzers });
  const line = session.replayOf(command, outcome);
  const replay = line !== null && unsaved.size > 0 ? `${line}  # after saving` : line;
  const resultOf = (view: View, json?: () => object): RunResult => ({
    replay,
    failed: outcome.kind === 'value' && outcome.failed,
    view: viewToModel(view, replay ?? NO_REPLAY),
    json: json && request.withData ? stringifyJson({ ...json(), replay }) : undefined,
  });

  if (outcome.kind === 'stream') {
    const view = await relayStream(outcome.chunks, (text) => send({ type: 'chunk', id, text }));
    return send({ type: 'done', id, ...resultOf(view) });
  }
  const result = resultOf(await outcome.view(), outcome.json);
  if (outcome.kind === 'service') {
    send({ type: 'started', id, ...result });
    await outcome.finished;
  }
  send({ type: 'done', id, ...result });
}
