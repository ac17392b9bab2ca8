import path from 'node:path';
import type { Design } from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Isa } from '../../../schemas/isa.js';
import type { Context } from '../io/context.js';
import { UsageError, UserError } from '../io/errors.js';
import { isInside, relativePath } from '../io/paths.js';
import { loadProject, type Project } from '../io/project.js';
import { readToml } from '../io/toml.js';
import type { IngestOptions } from '../rtl/ingest.js';
import { checkIsa } from './check.js';
import { compareIsas } from './compare.js';
import { placeIn, projectDescription, requireSource } from './description-file.js';
import { Diagnostics, refuseErrors } from './diagnostics.js';
import { isaFromToml } from './from-toml.js';
import { isaFromPackage } from './package/from-package.js';
import { type IsaPackage, isaPackagesIn } from './package/locate.js';

export interface CheckedIsa {
  /** Null when a TOML file does not fit the schema. */
  isa: Isa | null;
  diagnostics: Diagnostic[];
}

const isToml = (file: string): boolean => /\.toml$/i.test(file);

async function readIsaToml(file: string, cwd: string): Promise<CheckedIsa> {
  const diagnostics = new Diagnostics();
  const document = await readToml(relativePath(cwd, file), cwd);
  const isa = isaFromToml(document, diagnostics) ?? null;
  if (isa) checkIsa(isa, diagnostics, placeIn(document, ['width_bits']));
  return { isa, diagnostics: diagnostics.sorted() };
}

function readPackage(design: Design, found: IsaPackage, { config }: Project): CheckedIsa {
  const diagnostics = new Diagnostics();
  const isa = isaFromPackage(design, found, config.isa ?? {}, diagnostics);
  checkIsa(isa, diagnostics);
  // The parser skips what it cannot read, which could be a member of a struct.
  const { file, line, endLine } = found.unit;
  for (const problem of design.diagnostics) {
    const at = problem.line ?? 0;
    if (problem.code === 'syntax' && problem.file === file && at >= line && at <= endLine)
      diagnostics.error('syntax', { file, line: at }, problem.message);
  }
  return { isa, diagnostics: diagnostics.sorted() };
}

/** Finds and reads the instruction sets that a command's options and `pccx.toml` point to. */
export class IsaSources {
  constructor(
    readonly project: Project,
    private readonly options: IngestOptions,
    private readonly context: Context,
    /** The design of `options`, when the caller has read it already. */
    private readonly design?: Design,
  ) {}

  static async open(
    sources: readonly string[],
    options: IngestOptions,
    context: Context,
  ): Promise<IsaSources> {
    const inputs = [...sources, ...(options.paths ?? []), ...(options.fileList ?? [])];
    return new IsaSources(await loadProject(context.cwd, inputs), options, context);
  }

  private async ingest(options: IngestOptions): Promise<Design> {
    return (await import('../rtl/ingest.js')).ingest(options, this.context);
  }

  private hasDesign(): boolean {
    const { paths = [], fileList = [] } = this.options;
    return [...paths, ...fileList, ...(this.project.config.sources ?? [])].length > 0;
  }

  private async wholeDesign(): Promise<Design | undefined> {
    return this.design ?? (this.hasDesign() ? this.ingest(this.options) : undefined);
  }

  private onlyPackage(design: Design, candidates: IsaPackage[]): CheckedIsa | undefined {
    if (candidates.length <= 1)
      return candidates[0] && readPackage(design, candidates[0], this.project);
    const names = candidates.map(
      ({ unit, opcodeEnum }) => `${unit.name}::${opcodeEnum.name} (${unit.file})`,
    );
    throw new UserError(
      `There are several instruction sets: ${names.join(', ')}. Give one file, or set package and opcode_enum under [isa] in pccx.toml.`,
    );
  }

  /** The source that `pccx.toml` names, or the `isa.toml` beside it. */
  projectSource(): string | undefined {
    return projectDescription('isa', this.project, this.context.cwd);
  }

  private async inDesign(): Promise<CheckedIsa | undefined> {
    const design = await this.wholeDesign();
    return design && this.onlyPackage(design, isaPackagesIn(design, this.project.config.isa ?? {}));
  }

  /** Reads an ISA TOML file, or a file or folder of SystemVerilog. */
  async read(source: string): Promise<CheckedIsa> {
    const { cwd } = this.context;
    requireSource(source, cwd);
    if (isToml(source)) return readIsaToml(source, cwd);

    const isOwn = ({ file }: { file: string }): boolean =>
      isInside(path.resolve(cwd, source), path.resolve(cwd, file));
    let design = await this.ingest({ ...this.options, paths: [source], fileList: [], top: [] });
    // A package may take its widths from other packages of the design.
    if (design.diagnostics.some(({ code }) => code === 'missing-package')) {
      const whole = await this.wholeDesign();
      if (whole?.packages.some(isOwn)) design = whole;
    }
    const candidates = isaPackagesIn(design, this.project.config.isa ?? {});
    const own = candidates.filter(({ unit }) => isOwn(unit));
    const checked = this.onlyPackage(design, own);
    if (checked) return checked;
    refuseErrors(design.diagnostics.filter(({ code }) => code === 'syntax').slice(0, 5));
    throw new UserError(
      `${source}: no package here has an opcode enum and packed structs named after its opcodes. Say which they are with package, opcode_enum and layouts under [isa] in pccx.toml.`,
    );
  }

  /** The project's own instruction set, if it has one. */
  async find(): Promise<CheckedIsa | undefined> {
    if (this.project.config.isa?.source === false) return undefined;
    const source = this.projectSource();
    return source === undefined ? this.inDesign() : this.read(source);
  }

  private noSource(): never {
    throw new UsageError(
      'No instruction set was found. Give an ISA TOML file or a SystemVerilog package, or set source under [isa] in pccx.toml.',
    );
  }

  /** An instruction set that outputs can be made from. */
  async sound(source: string | undefined): Promise<Isa> {
    const checked = source === undefined ? await this.find() : await this.read(source);
    const { isa, diagnostics } = checked ?? this.noSource();
    refuseErrors(diagnostics);
    return isa!;
  }

  /**
   * Checks each source, and compares the first with the others. Without sources it takes the
   * project's ISA TOML and the package in its RTL.
   */
  async check(sources: readonly string[]): Promise<{ isas: Isa[]; diagnostics: Diagnostic[] }> {
    const checked: (CheckedIsa | undefined)[] = [];
    for (const source of sources) checked.push(await this.read(source));
    if (sources.length === 0) {
      checked.push((await this.find()) ?? this.noSource());
      if (isToml(this.projectSource() ?? '')) checked.push(await this.inDesign());
    }
    const isas = checked.flatMap((each) => each?.isa ?? []);
    const differences = new Diagnostics();
    for (const other of isas.slice(1)) compareIsas(isas[0]!, other, differences);
    const diagnostics = checked.flatMap((each) => each?.diagnostics ?? []);
    return { isas, diagnostics: [...diagnostics, ...differences.sorted()] };
  }
}
