import type { Loader } from 'vega';
import type { TopLevelSpec } from 'vega-lite';
import { withFixedWidth } from '../../../schemas/display/charts.js';
import { contentHash } from '../io/cache.js';
import { errorMessage, UserError } from '../io/errors.js';
import { stringifyJson } from '../io/json.js';
import { didYouMean } from '../io/nearest.js';
import { textWidth } from './figures/layout/measure.js';

/** A report in several formats shows the same charts in each, and one takes 0.1 s to draw. */
const recent = new Map<string, string>();
const RECENT_CHARTS = 64;
const MAX_KEPT_LENGTH = 500_000;

const MARKS =
  'arc area bar boxplot circle errorband errorbar geoshape image line point rect rule square text tick trail'.split(
    ' ',
  );
/** Where a spec holds further specs. */
const NESTED = ['layer', 'concat', 'hconcat', 'vconcat', 'spec'];

/** For a mark that it does not know, Vega-Lite fails somewhere inside and does not name it. */
function checkMarks(spec: unknown): void {
  if (typeof spec !== 'object' || spec === null) return;
  const { mark, ...rest } = spec as Record<string, unknown>;
  const inner = NESTED.flatMap((key) => rest[key] ?? []);
  const type: unknown = (mark as { type?: unknown } | null | undefined)?.type ?? mark;
  if (inner.length > 0 || MARKS.includes(type as string)) return inner.forEach(checkMarks);
  const isNamed = typeof type === 'string';
  const fix = (isNamed && didYouMean(type, MARKS)) || ` The marks are ${MARKS.join(', ')}.`;
  const cause = isNamed ? `there is no mark "${type}"` : 'its spec names no "mark"';
  throw new UserError(`Cannot draw the chart: ${cause}.${fix}`);
}

interface TextItem {
  fontSize?: number;
  fontWeight?: string | number;
  limit?: number;
}

/** Without a canvas Vega takes every letter to be a wide one, and cuts labels that would fit. */
function measureText({ fontSize = 11, fontWeight, limit }: TextItem, text: unknown): number {
  const isBold = fontWeight === 'bold' || Number(fontWeight) >= 600;
  return Math.min(textWidth(String(text), fontSize, isBold), limit || Infinity);
}

/** Records what a chart asks for, and loads none of it. */
function refusingLoader(refused: string[]): Loader {
  const refuse = (address: string): Promise<never> => {
    refused.push(address);
    return Promise.reject(new Error(`${address} is not loaded`));
  };
  return {
    load: refuse,
    http: refuse,
    file: refuse,
    sanitize: (address) => Promise.reject(new Error(`${address} is not linked`)),
  };
}

/** Vega numbers clip paths and gradients across charts; number them by their place in this one. */
function withStableIds(svg: string): string {
  const ids = new Map<string, string>();
  return svg.replace(
    /(?<= id="|="url\(#)(clip|gradient_)\d+(?=\)?")/g,
    (id: string, kind: string) => {
      if (!ids.has(id)) ids.set(id, `${kind}${ids.size}`);
      return ids.get(id) ?? id;
    },
  );
}

async function draw(spec: object): Promise<string> {
  checkMarks(spec);
  const [vega, vegaLite] = await Promise.all([import('vega'), import('vega-lite')]);
  (vega as unknown as { textMetrics: { width: unknown } }).textMetrics.width = measureText;
  const sized = structuredClone(withFixedWidth(spec));
  const refused: string[] = [];
  const failures: unknown[] = [];
  const logger = vega.logger(vega.None);
  logger.error = (error: unknown) => {
    failures.push(error);
    return logger;
  };
  let svg = '';
  try {
    const compiled = vegaLite.compile(sized as TopLevelSpec, { logger }).spec;
    const loader = refusingLoader(refused);
    const view = new vega.View(vega.parse(compiled), { renderer: 'none', loader, logger });
    svg = await view.toSVG().finally(() => view.finalize());
  } catch (error) {
    failures.push(error);
  }
  if (refused.length > 0) {
    throw new UserError(
      `The chart loads its data from ${refused[0]}, and pccx draws only inline data. Put the rows in data.values.`,
    );
  }
  if (failures.length > 0) {
    const cause = errorMessage(failures[0]).replace(/\{.{200,}\}/s, '{...}');
    throw new UserError(`Cannot draw the chart: ${cause.replace(/\.$/, '')}. Check its spec.`);
  }
  return withStableIds(svg);
}

/** Draws a Vega-Lite 5 spec with inline data. It reads no file and no address. */
export async function chartToSvg(spec: object): Promise<string> {
  const key = contentHash(stringifyJson(spec));
  const svg = recent.get(key) ?? (await draw(spec));
  if (svg.length <= MAX_KEPT_LENGTH) recent.set(key, svg);
  const [oldest = ''] = recent.keys();
  if (recent.size > RECENT_CHARTS) recent.delete(oldest);
  return svg;
}
