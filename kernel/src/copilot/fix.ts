/** Routes a request in plain words to a strategy and its UVM sequence. */
import { readFileSync } from 'node:fs';
import { assetPath } from '../io/paths.js';
import { type Paper, papersFor } from './research.js';
import { STRATEGIES } from './strategies.js';

export interface Fix {
  /** Null when nothing matches. */
  strategy: string | null;
  /** The slug or keyword that decided it. */
  matched: string | null;
  message: string;
  /** A SystemVerilog file that needs only UVM. */
  sequence: string | null;
  papers: Paper[];
  /** Every slug. */
  strategies: string[];
}

/** The first row with a keyword in the request wins. */
const ROUTES: readonly [slug: string, keywords: string[]][] = [
  ['barrier_reduction', ['barrier', 'sync', 'synchronize']],
  ['l2_prefetch', ['prefetch', 'dma']],
  ['back_pressure_gate', ['thermal', 'tdp', 'power', 'heat', 'overheat']],
  ['kv_cache_thrash_probe', ['latency', 'tail', 'p95', 'p99', 'jitter']],
  ['early_exit_decoder', ['early exit', 'edge cloud']],
  ['speculative_draft_probe', ['speculative', 'speculate', 'draft', 'spec decode']],
  ['sparsified_kv_eviction', ['evict', 'sparsify', 'kv drop']],
  ['qoq_kv4_quantize', ['w4a8', 'kv4', 'w4a8kv4', 'quantize', 'qserve', 'qoq']],
  ['matryoshka_subnet_switch', ['matryoshka', 'subnet', 'subnetwork', 'e2b', 'e4b']],
  ['wavelet_attention_probe', ['wavelet', 'low rank', 'long context']],
  ['flash_attention_tile_probe', ['flash', 'flashattention', 'tile', 'softmax']],
  ['kv_cache_thrash_probe', ['moe', 'expert', 'mixture']],
  ['back_pressure_gate', ['throughput', 'core']],
];

/** Lower-case words, each between spaces, with British `-ise` as `-ize`. */
function spaced(text: string): string {
  const words =
    text
      .normalize('NFKC')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return ` ${words.join(' ')} `.replace(/is(?=(?:e[dsr]?|ing|ations?) )/g, 'iz');
}

function inflections(keyword: string): string[] {
  const stem = keyword.replace(/[ey]$/, '').replace(/(?<=[aeiou])p$/, 'pp');
  const endings = keyword.endsWith('y')
    ? ['ies', 'ied', 'ying', 'ication']
    : ['es', 'ed', 'ing', 'er', 'ers', 'ion', 'ions', 'ation', 'ations'];
  return [keyword, `${keyword}s`, `${keyword}ly`, ...endings.map((ending) => stem + ending)];
}

function route(intent: string): { slug: string; matched: string } | undefined {
  const text = spaced(intent);
  const [named] = STRATEGIES.map(({ slug }) => ({ slug, at: text.indexOf(spaced(slug)) }))
    .filter(({ at }) => at >= 0)
    .sort((left, right) => left.at - right.at);
  if (named) return { slug: named.slug, matched: named.slug };
  for (const [slug, keywords] of ROUTES) {
    const matched = keywords.find((keyword) =>
      inflections(keyword).some((form) => text.includes(` ${form} `)),
    );
    if (matched) return { slug, matched };
  }
  return undefined;
}

export function suggestFix(intent: string): Fix {
  const strategies = STRATEGIES.map(({ slug }) => slug);
  const found = route(intent);
  const strategy = STRATEGIES.find(({ slug }) => slug === found?.slug);
  if (!found || !strategy) {
    const message = `No strategy matches that request. Name one of: ${strategies.join(', ')}.`;
    return { strategy: null, matched: null, message, sequence: null, papers: [], strategies };
  }
  const message = `${strategy.slug}: ${strategy.description}`;
  const papers = papersFor(strategy.slug);
  const head = [message, ...papers.map(({ title, reference }) => `See ${reference}, ${title}`)];
  const sequence = [
    head.map((line) => `// ${line}\n`).join(''),
    ...['pccx_npu_pkg', `${strategy.slug}_seq`].map((name) =>
      readFileSync(assetPath(`uvm/${name}.sv`), 'utf8'),
    ),
  ].join('\n');
  return { strategy: strategy.slug, matched: found.matched, message, sequence, papers, strategies };
}
