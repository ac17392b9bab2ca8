/** Turns tree-sitter's tree of a well-formed file into the syntax tree. */
import type { Node } from 'web-tree-sitter';
import { readSubroutineHeader, readUnitHeader, type Report } from './headers.js';
import { wordSet } from './keywords.js';
import {
  readCondition,
  readLabels,
  readLeafItems,
  readLeafStatements,
  readLoopHeader,
  readMacroCall,
  readTriggers,
} from './leaves.js';
import { ParseFailure, type TokenStream } from './tokens.js';
import {
  type Arm,
  asBlock,
  asStatement,
  type Block,
  type Item,
  makeUnit,
  type Statement,
} from './tree.js';

const ITEM_WRAPPERS = wordSet(`source_file module_item package_item interface_item generate_region
  conditional_generate_construct non_port_interface_item`);
const LEAF_ITEMS = wordSet(`data_declaration net_declaration port_declaration parameter_declaration
  local_parameter_declaration package_import_declaration package_export_declaration
  continuous_assign module_instantiation interface_instantiation program_instantiation
  udp_instantiation checker_instantiation gate_instantiation modport_declaration
  genvar_declaration text_macro_usage`);
const STATEMENT_WRAPPERS = wordSet(`statement_or_null statement statement_item function_statement
  function_statement_or_null`);
const DECLARATIONS = wordSet('block_item_declaration tf_item_declaration');
const ASSERTION = /assert|cover_|expect_|^rand/;

const fail: Report = (failure) => {
  throw failure;
};

function childrenOf(node: Node): Node[] {
  return node.namedChildren.filter((child) => !child.type.endsWith('comment'));
}

/** An `else` belongs to the nearest `if`, but the grammar sometimes gives it to an outer one. */
function awaitsElse(statement: Statement): boolean {
  if (statement.kind === 'if') return !statement.otherwise || awaitsElse(statement.otherwise);
  return (statement.kind === 'loop' || statement.kind === 'timed') && awaitsElse(statement.body);
}

class Lowering {
  constructor(private readonly stream: TokenStream) {}

  private at(node: Node): TokenStream {
    return this.stream.seek(node.startIndex);
  }

  /** Reads the parenthesised expression after `if` or `case`, and any `unique` before that. */
  private condition(offset: number): string {
    this.stream.seek(offset).skipTo('(');
    return readCondition(this.stream);
  }

  private arms<Body>(node: Node, lower: (body: Node) => Body): Arm<Body>[] {
    return childrenOf(node)
      .filter((child) => /^case_.*item$/.test(child.type))
      .map((arm) => {
        const labels = readLabels(this.at(arm));
        return { labels, body: lower(arm.lastNamedChild!), at: arm.startIndex };
      });
  }

  private block(node: Node): Block {
    const stream = this.at(node);
    let label = '';
    if (stream.peek(1).text === ':' && stream.peek(2).text === 'begin') label = stream.text;
    else if (stream.text !== 'begin') return asBlock(this.itemsIn(node));
    else if (stream.peek(1).text === ':') label = stream.peek(2).text;
    return { kind: 'block', label, items: this.itemsIn(node) };
  }

  private itemsIn(node: Node): Item[] {
    return node.namedChildren.flatMap((child) => this.items(child));
  }

  items(node: Node): Item[] {
    const { type } = node;
    if (ITEM_WRAPPERS.has(type)) return this.itemsIn(node);
    if (LEAF_ITEMS.has(type)) {
      const stream = this.at(node);
      const macro = readMacroCall(stream);
      const items = macro ? [macro] : readLeafItems(stream, fail);
      if (stream.peek().end < node.endIndex) throw stream.failure('";"');
      return items;
    }
    switch (type) {
      case 'module_declaration':
      case 'interface_declaration':
      case 'package_declaration':
        return this.unit(node);
      case 'function_declaration':
      case 'task_declaration': {
        const header = readSubroutineHeader(this.at(node), fail);
        return [{ ...header, body: this.statementsIn(node.lastNamedChild!) }];
      }
      case 'always_construct':
      case 'initial_construct':
      case 'final_construct': {
        const { text: keyword, start: at } = this.at(node).peek();
        // The grammar takes a bare generate block, or any stray statement, for a process.
        if (!/^(always|initial|final)/.test(keyword)) throw this.stream.failure('a process');
        return [{ kind: 'process', keyword, body: this.statement(node.lastNamedChild!), at }];
      }
      case 'if_generate_construct': {
        const condition = this.condition(node.startIndex);
        const branches = node.namedChildren.filter((child) => child.type === 'generate_block');
        if (branches.length > 1 && /^(if|for)$/.test(this.at(branches[0]!).text))
          throw this.stream.failure('an else on the nearest if');
        const [then, otherwise] = branches.map((branch) => this.block(branch));
        return [{ kind: 'generate-if', condition, then: then!, otherwise }];
      }
      case 'case_generate_construct': {
        const subject = this.condition(node.startIndex);
        return [
          { kind: 'generate-case', subject, arms: this.arms(node, (arm) => this.block(arm)) },
        ];
      }
      case 'loop_generate_construct': {
        const header = readLoopHeader(this.at(node));
        return [{ kind: 'generate-for', ...header, body: this.block(node.lastNamedChild!) }];
      }
      case 'generate_block':
        return [this.block(node)];
      default:
        if (STATEMENT_WRAPPERS.has(type)) throw this.at(node).failure('a declaration');
        return [];
    }
  }

  private unit(node: Node): Item[] {
    if (this.at(node).text === 'extern') return [];
    const header = readUnitHeader(this.stream, fail);
    const body = node.namedChildren.filter((child) => child.startIndex >= header.end);
    return [
      makeUnit(
        header,
        body.flatMap((child) => this.items(child)),
        node.endIndex,
      ),
    ];
  }

  private statement(node: Node): Statement {
    return asStatement(this.statements(node));
  }

  private statementsIn(node: Node): Statement[] {
    return node.namedChildren
      .filter(({ type }) => STATEMENT_WRAPPERS.has(type) || DECLARATIONS.has(type))
      .flatMap((child) => this.statements(child));
  }

  private statements(wrapper: Node): Statement[] {
    let node: Node | null = wrapper;
    while (node && (STATEMENT_WRAPPERS.has(node.type) || node.isExtra)) {
      node = node.isExtra ? node.previousNamedSibling : node.lastNamedChild;
    }
    if (!node || ASSERTION.test(node.type)) return [];
    switch (node.type) {
      case 'seq_block':
      case 'par_block':
        return [{ kind: 'block', body: this.statementsIn(node) }];
      case 'conditional_statement':
        return [this.conditional(node)];
      case 'case_statement': {
        const subject = this.condition(node.startIndex);
        return [{ kind: 'case', subject, arms: this.arms(node, (arm) => this.statement(arm)) }];
      }
      case 'loop_statement': {
        const header = readLoopHeader(this.at(node));
        return [{ kind: 'loop', ...header, body: asStatement(this.statementsIn(node)) }];
      }
      case 'procedural_timing_control_statement':
      case 'wait_statement': {
        const triggers = this.at(node).accept('@') ? readTriggers(this.stream) : [];
        return [{ kind: 'timed', triggers, body: asStatement(this.statementsIn(node)) }];
      }
      default:
        return this.leafStatements(node);
    }
  }

  private leafStatements(node: Node): Statement[] {
    const stream = this.at(node);
    const at = node.startIndex;
    try {
      if (!readMacroCall(stream)) return readLeafStatements(stream);
    } catch (error) {
      // The grammar took it, so it is valid: test-bench code that pccx has no use for.
      if (!(error instanceof ParseFailure)) throw error;
    }
    return [{ kind: 'unknown', text: stream.seek(node.endIndex).textFrom(at), at }];
  }

  /** The grammar lays `if ... else if ... else` out flat. */
  private conditional(node: Node): Statement {
    const children = childrenOf(node).filter(({ type }) => type !== 'unique_priority');
    const build = (index: number): Statement | undefined => {
      const child = children[index];
      if (child?.type !== 'cond_predicate') return child && this.statement(child);
      this.at(child).index--;
      const condition = readCondition(this.stream);
      const then = this.statement(children[index + 1]!);
      const otherwise = build(index + 2);
      if (otherwise && awaitsElse(then)) throw this.at(child).failure('an else on the nearest if');
      return { kind: 'if', condition, then, otherwise };
    };
    return build(0)!;
  }
}

/** Throws a `ParseFailure` where the grammar's reading of the file cannot be right. */
export function lowerTree(root: Node, stream: TokenStream): Item[] {
  return new Lowering(stream).items(root);
}
