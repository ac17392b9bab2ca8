import { randomUUID } from 'node:crypto';
import type { MimeBundle } from '../../../../schemas/jupyter.js';
import type { View } from '../../../../schemas/view.js';
import type { Result, RunningService, Session } from '../../api/session.js';
import { UsageError } from '../../io/errors.js';
import { escapeHtml } from '../../render/markup.js';
import type { CellOutput, Output } from '../output/cell-output.js';
import { footnoteOf } from '../output/results.js';
import { displayView } from './display-view.js';

/** The display that holds the state of each service that a magic started. */
const statusLines = new WeakMap<RunningService, string>();

function statusLine(service: RunningService, news: string = ''): MimeBundle {
  const state = service.isRunning ? 'Running in the background; end it with %stop. ' : '';
  const text = `${state}${news}`.trim() || 'Stopped.';
  return {
    'text/html': `<div style="white-space:pre-wrap">${escapeHtml(text)}</div>`,
    'text/plain': text,
  };
}

/** The cell ends once the service is up, and the service goes on in the background. */
export async function showService(
  result: Extract<Result, { kind: 'service' }>,
  output: Output,
): Promise<void> {
  const { service } = result;
  await displayView(output, await result.view(), footnoteOf(result));
  if (!service.isRunning) return;
  const id = randomUUID();
  statusLines.set(service, id);
  output.display(statusLine(service), id);
}

/** A service's news replaces its last, in the cell that started it. Without such a cell it is printed. */
export function noteService(service: RunningService, news: string, output: CellOutput): void {
  const id = statusLines.get(service);
  if (id) output.update(id, statusLine(service, news));
  else if (news) output.stream('stdout', `Service ${service.id}: ${news}\n`);
}

export function describeServices({ services }: Session): View {
  if (services.size === 0) return [{ type: 'text', text: 'No service is running.' }];
  const rows = [...services.values()].map(({ id, replay }) => [id, replay]);
  return [{ type: 'table', columns: ['Service', 'Command'], rows, codeColumns: [1] }];
}

/** Stops the services with these numbers, or all. */
export async function stopServices(session: Session, numbers: readonly string[]): Promise<View> {
  const named = numbers.map((number) => {
    const service = session.services.get(Number(number));
    if (!service) throw new UsageError(`There is no service ${number}. See %services.`);
    return service;
  });
  const chosen = named.length > 0 ? named : [...session.services.values()];
  if (chosen.length === 0) return describeServices(session);
  await Promise.all(chosen.map((service) => service.stop()));
  return chosen.map(({ replay }) => ({ type: 'text', text: `Stopped: ${replay}` }));
}
