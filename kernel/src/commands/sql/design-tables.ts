import type { Design, Module } from '../../../../schemas/design.js';
import type { ColumnType } from '../../../../schemas/trace-tables.js';
import type { Database } from '../../trace/database/database.js';

interface DesignTable {
  columns: Record<string, ColumnType>;
  /** Fields that are not columns are ignored. */
  rows: (module: Module, design: Design) => object[];
}

/** A name may stand in several files, so joins should use the id. */
const owner = { module: 'text', module_id: 'text' } as const;
const declared = { description: 'text', file: 'text', line: 'integer' } as const;

export const DESIGN_TABLES: Record<string, DesignTable> = {
  modules: {
    columns: { name: 'text', id: 'text', top: 'boolean', ...declared, end_line: 'integer' },
    rows: (module, { tops }) => [
      { ...module, top: tops.includes(module.id), end_line: module.endLine },
    ],
  },
  parameters: {
    columns: {
      ...owner,
      name: 'text',
      type: 'text',
      expression: 'text',
      value: 'text',
      ...declared,
    },
    rows: ({ parameters }) => parameters,
  },
  ports: {
    columns: {
      ...owner,
      name: 'text',
      direction: 'text',
      width: 'bigint',
      type: 'text',
      unpacked: 'text',
      ...declared,
    },
    rows: ({ ports }) => ports,
  },
  instances: {
    columns: {
      ...owner,
      name: 'text',
      child: 'text',
      child_id: 'text',
      active: 'boolean',
      count: 'bigint',
      scope: 'text',
      condition: 'text',
      ...declared,
    },
    rows: ({ instances }) =>
      instances.map((each) => ({ ...each, child: each.module, child_id: each.moduleId })),
  },
  states: {
    columns: {
      ...owner,
      register: 'text',
      name: 'text',
      value: 'text',
      reset: 'boolean',
      reachable: 'boolean',
      terminal: 'boolean',
      ...declared,
    },
    rows: ({ fsms }) =>
      fsms.flatMap(({ register, reset, file, states }) =>
        states.map((state) => ({ ...state, register, file, reset: state.name === reset })),
      ),
  },
  transitions: {
    columns: {
      ...owner,
      register: 'text',
      from_state: 'text',
      to_state: 'text',
      guard: 'text',
      file: 'text',
      line: 'integer',
    },
    rows: ({ fsms }) =>
      fsms.flatMap(({ register, file, transitions }) =>
        transitions.map((each) => ({
          ...each,
          register,
          file,
          from_state: each.from,
          to_state: each.to,
        })),
      ),
  },
};

/** The design's tables that a query may need: those that it names, or all if it lists tables. */
export function designTablesIn(query: string): string[] {
  const words = new Set(query.toLowerCase().match(/\w+/g));
  const listsTables = ['tables', 'information_schema', 'duckdb_tables', 'duckdb_columns'].some(
    (word) => words.has(word),
  );
  return Object.keys(DESIGN_TABLES).filter((name) => listsTables || words.has(name));
}

export async function loadDesignTables(
  database: Database,
  design: Design,
  names: readonly string[],
): Promise<void> {
  for (const [name, table] of Object.entries(DESIGN_TABLES)) {
    if (!names.includes(name)) continue;
    const rows = design.modules.flatMap((module) =>
      table
        .rows(module, design)
        .map((row) => ({ ...row, module: module.name, module_id: module.id })),
    );
    await database.load(name, table.columns, rows);
  }
}
