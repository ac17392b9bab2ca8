import type { View } from '../../../../schemas/view.js';
import type { Result, Session } from '../../api/session.js';
import { UsageError } from '../../io/errors.js';
import type { Output } from '../output/cell-output.js';
import { footnoteOf } from '../output/results.js';
import { showView } from './show.js';

/** The cell ends once the service is up; the service goes on as a job. */
export async function showService(
  result: Extract<Result, { kind: 'service' }>,
  output: Output,
): Promise<void> {
  const text = 'It runs in the background. List jobs with %jobs, and end them with %stop.';
  const view = await result.view();
  const hint: View = result.service.isRunning ? [{ type: 'text', text }] : [];
  await showView(output, [...view, ...hint], footnoteOf(result));
}

export function describeJobs({ services }: Session): View {
  if (services.size === 0) return [{ type: 'text', text: 'No job is running.' }];
  const rows = [...services.values()].map(({ id, replay }) => [id, replay]);
  return [{ type: 'table', columns: ['Job', 'Command'], rows, codeColumns: [1] }];
}

/** Stops the jobs with these numbers, or all. */
export async function stopJobs(session: Session, numbers: readonly string[]): Promise<View> {
  const named = numbers.map((number) => {
    const service = session.services.get(Number(number));
    if (!service) throw new UsageError(`There is no job ${number}. See %jobs.`);
    return service;
  });
  const chosen = named.length > 0 ? named : [...session.services.values()];
  if (chosen.length === 0) return describeJobs(session);
  await Promise.all(chosen.map((service) => service.stop()));
  return chosen.map(({ replay }) => ({ type: 'text', text: `Stopped: ${replay}` }));
}
