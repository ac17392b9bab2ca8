import { spanColour } from '../../../schemas/display/spans.js';
import { make } from '../dom.js';
import type { Scene } from './scene.js';

const MAX_NAMES = 6;

/** The colours of the busiest names in sight, since most spans are too short for a label. */
export function legendEntries({ rowsInSight, viewport }: Scene): HTMLElement[] {
  const busyByName = new Map<string, number>();
  for (const { track, spans } of rowsInSight) {
    for (const { name, start, stop, busy } of track.signal ? [] : spans) {
      // A track that is named after its spans explains itself.
      if (stop >= viewport.start && start <= viewport.stop && !track.name.endsWith(name))
        busyByName.set(name, (busyByName.get(name) ?? 0) + busy);
    }
  }
  const namesByColour = new Map<string, string[]>();
  for (const [name] of [...busyByName].sort(([, left], [, right]) => right - left)) {
    const colour = spanColour(name);
    if (!namesByColour.has(colour)) namesByColour.set(colour, []);
    namesByColour.get(colour)!.push(name);
  }
  return [...namesByColour].slice(0, MAX_NAMES).map(([colour, [busiest, ...others]]) => {
    const text = others.length > 0 ? `${busiest} +${others.length}` : busiest;
    const entry = make('span', { title: [busiest, ...others.slice(0, 20)].join('\n') }, text);
    entry.style.setProperty('--pccx-swatch', colour);
    return entry;
  });
}
