/** Block, cyclic and block-cyclic arrays over a process grid. Indices and ranks count from 0. */
import { UsageError } from '../../io/errors.js';
import { LIMITS } from '../../io/limits.js';
import { count } from '../../io/words.js';
import type { Outcome } from '../analyzer.js';
import { columnChart } from '../charts.js';
import { figure, percent } from '../phrases.js';

const CHARTED_PROCESSES = 256;

/** One dimension. Blocks of `block` elements are dealt to the processes in turn. */
export interface Axis {
  length: number;
  processes: number;
  block: number;
}

export interface LayoutModel {
  shape: readonly number[];
  grid: readonly number[];
  /** `block`, `cyclic` or a block size: one for each dimension, or one for all. */
  distribution: readonly string[];
  /** Of the ranks in the grid, and of the elements in a process's memory. */
  order: 'row' | 'column';
}

export function locate(
  { processes, block }: Axis,
  index: number,
): { owner: number; local: number } {
  const turn = Math.floor(index / block);
  return { owner: turn % processes, local: Math.floor(turn / processes) * block + (index % block) };
}

export function localLength({ length, processes, block }: Axis, owner: number): number {
  const round = processes * block;
  return (
    Math.floor(length / round) * block +
    Math.max(0, Math.min(block, (length % round) - owner * block))
  );
}

const product = (values: readonly number[]): number =>
  values.reduce((all, value) => all * value, 1);

function axesOf({ shape, grid, distribution }: LayoutModel): Axis[] {
  if (grid.length !== shape.length || ![1, shape.length].includes(distribution.length))
    throw new UsageError(
      `--shape has ${count(shape.length, 'dimension')}; give --grid and --distribution as many.`,
    );
  if (product(grid) > LIMITS.planProcesses || !Number.isSafeInteger(product(shape)))
    throw new UsageError(
      `The limits are ${figure(LIMITS.planProcesses)} processes and 2^53 elements.`,
    );
  return shape.map((length, dimension) => {
    const processes = grid[dimension]!;
    const kind = distribution[dimension] ?? distribution[0]!;
    if (!/^(block|cyclic|[1-9]\d{0,14})$/.test(kind))
      throw new UsageError(`--distribution needs block, cyclic or a block size, not "${kind}".`);
    const block =
      kind === 'block' ? Math.ceil(length / processes) : kind === 'cyclic' ? 1 : Number(kind);
    return { length, processes, block };
  });
}

function strides(sizes: readonly number[], order: LayoutModel['order']): number[] {
  return sizes.map((_, at) => product(order === 'row' ? sizes.slice(at + 1) : sizes.slice(0, at)));
}

function offsetOf(
  place: readonly number[],
  sizes: readonly number[],
  order: LayoutModel['order'],
): number {
  return strides(sizes, order).reduce((offset, stride, at) => offset + stride * place[at]!, 0);
}

function elementOf(
  model: LayoutModel,
  axes: readonly Axis[],
  index: readonly number[],
): { owner: number; local_index: string; local_offset: number } {
  if (
    index.length !== axes.length ||
    index.some((at, dimension) => at < 0 || at >= axes[dimension]!.length)
  )
    throw new UsageError(
      `--index ${index.join()} is not in an array of ${model.shape.join(' × ')}. Indices count from 0.`,
    );
  const places = axes.map((axis, dimension) => locate(axis, index[dimension]!));
  const owners = places.map(({ owner }) => owner);
  const locals = places.map(({ local }) => local);
  const lengths = axes.map((axis, dimension) => localLength(axis, owners[dimension]!));
  return {
    owner: offsetOf(owners, model.grid, model.order),
    local_index: locals.join(),
    local_offset: offsetOf(locals, lengths, model.order),
  };
}

export function planLayout(model: LayoutModel, index: readonly number[] = []): Outcome {
  const axes = axesOf(model);
  const steps = strides(model.grid, model.order);
  const processes = Array.from({ length: product(model.grid) }, (_, rank) => {
    const place = axes.map(
      (axis, dimension) => Math.floor(rank / steps[dimension]!) % axis.processes,
    );
    const lengths = axes.map((axis, dimension) => localLength(axis, place[dimension]!));
    return {
      rank,
      coordinates: place.join(),
      local_shape: lengths.join(' × '),
      elements: product(lengths),
    };
  });
  // The first process is dealt to first in every dimension, and the last one last.
  const most = processes[0]!.elements;
  const least = processes.at(-1)!.elements;
  const imbalance = (most * processes.length) / product(model.shape) - 1;
  const empty = processes.filter(({ elements }) => elements === 0).length;
  const element = index.length > 0 ? elementOf(model, axes, index) : undefined;
  const sentences = [
    element &&
      `Element (${index.join()}) is on rank ${element.owner}, at local index (${element.local_index}).`,
    `A process holds ${figure(least)} to ${figure(most)} elements; the fullest is ${percent(imbalance)} above the mean.`,
    empty > 0 && `${count(empty, 'process is', 'processes are')} left empty.`,
  ];
  const shown = processes.slice(0, CHARTED_PROCESSES);
  return {
    summary: sentences.filter(Boolean).join(' '),
    metrics: {
      ...element,
      block: axes.map(({ block }) => block).join(' × '),
      imbalance,
      most_elements: most,
      least_elements: least,
    },
    tables: { processes },
    charts: [
      columnChart(
        shown.length < processes.length
          ? `Elements of the first ${shown.length} processes`
          : 'Elements of each process',
        shown,
        { field: 'rank', title: 'Rank' },
        { field: 'elements', title: 'Elements' },
      ),
    ],
  };
}
