import { existsSync } from 'node:fs';
import { errorMessage } from '../../io/errors.js';
import { kernelspecFile, userJupyterFolder } from '../../io/kernelspec.js';
import { cacheFolder, dataFolder, packageVersion } from '../../io/paths.js';
import { findProgram, runProgram } from '../../io/process.js';
import { type EnvironmentName, existingEnvironment, findPython } from '../../io/python.js';

export interface Check {
  name: string;
  /** `broken`: a part of pccx itself does not load. */
  status: 'present' | 'missing' | 'broken';
  /** The version of what is present; otherwise what it would add, and how to get it. */
  detail: string;
}

export interface DoctorReport {
  schemaVersion: 1;
  version: string;
  cacheFolder: string;
  dataFolder: string;
  checks: Check[];
}

const OPTIONAL_TOOLS = [
  { program: 'git', adds: 'links to source lines and the commit hook', from: 'git' },
  { program: 'verilator', adds: 'simulation of the example NPU', from: 'verilator' },
  {
    program: 'xelatex',
    adds: 'ISA manuals through TeX and compiling TikZ figures',
    from: 'texlive-xetex texlive-pictures texlive-latex-extra',
  },
];

async function checkTool({ program, adds, from }: (typeof OPTIONAL_TOOLS)[number]): Promise<Check> {
  const file = findProgram(program);
  if (!file)
    return { name: program, status: 'missing', detail: `Would add ${adds}: apt install ${from}` };
  const { stdout } = await runProgram(file, ['--version']);
  return { name: program, status: 'present', detail: /\d[\d.]*\d/.exec(stdout)?.[0] ?? file };
}

async function checkPython(): Promise<Check[]> {
  const python = await findPython();
  const adds = 'Would add JupyterLab and HTML sites: apt install';
  if (!python)
    return [{ name: 'Python 3.10+', status: 'missing', detail: `${adds} python3 python3-venv` }];
  const { status } = await runProgram(python.executable, ['-c', 'import venv, ensurepip']);
  return [
    { name: 'Python 3.10+', status: 'present', detail: python.version },
    status === 0
      ? { name: 'Python venv module', status: 'present', detail: '' }
      : { name: 'Python venv module', status: 'missing', detail: `${adds} python3-venv` },
  ];
}

function checkEnvironment(environment: EnvironmentName, name: string, command: string): Check {
  const folder = existingEnvironment(environment);
  return folder
    ? { name, status: 'present', detail: folder }
    : {
        name,
        status: 'missing',
        detail: `Installed by the first "pccx ${command}", from the network`,
      };
}

function checkKernelspec(): Check {
  const name = 'Kernel in your own Jupyter';
  const file = kernelspecFile(userJupyterFolder());
  return existsSync(file)
    ? { name, status: 'present', detail: file }
    : {
        name,
        status: 'missing',
        detail: 'Would add pccx to your Jupyter and VS Code: pccx install',
      };
}

async function checkNativeModule(name: string, load: () => Promise<unknown>): Promise<Check> {
  try {
    await load();
    return { name, status: 'present', detail: '' };
  } catch (error) {
    const cause = errorMessage(error).split('\n')[0];
    return { name, status: 'broken', detail: `${cause}. Install pccx again on this machine` };
  }
}

async function checkKoreanFont(): Promise<Check[]> {
  const lister = findProgram('fc-list');
  if (!lister) return [];
  const { stdout } = await runProgram(lister, [':lang=ko', 'family']);
  const [family] = stdout.split('\n').filter(Boolean).sort();
  return [
    family
      ? { name: 'Korean font', status: 'present', detail: family.split(',')[0] ?? family }
      : {
          name: 'Korean font',
          status: 'missing',
          detail: 'Would add Korean text in PDFs: apt install fonts-noto-cjk',
        },
  ];
}

export async function examine(): Promise<DoctorReport> {
  const checks = await Promise.all([
    checkNativeModule('ZeroMQ (kernel)', () => import('zeromq')),
    checkNativeModule('DuckDB (traces and SQL)', () => import('@duckdb/node-api')),
    checkPython(),
    Promise.resolve([
      checkEnvironment('lab', 'Private JupyterLab', 'lab'),
      checkEnvironment('site', 'Private Sphinx', 'docs emit'),
      checkKernelspec(),
    ]),
    Promise.all(OPTIONAL_TOOLS.map(checkTool)),
    checkKoreanFont(),
  ]);
  return {
    schemaVersion: 1,
    version: packageVersion(),
    cacheFolder: cacheFolder(),
    dataFolder: dataFolder(),
    checks: [{ name: 'Node', status: 'present', detail: process.versions.node }, ...checks.flat()],
  };
}
