import path from 'node:path';
import { installExporter, jupyterPython } from '../io/exporter.js';
import { userJupyterFolder, writeKernelspec } from '../io/kernelspec.js';
import { serviceCommand, valueCommand } from './command.js';
import { port } from './common-options.js';

const lab = serviceCommand({
  name: 'lab',
  summary: 'Open JupyterLab with the pccx kernel, on loopback',
  options: {
    notebook: { type: 'path', positional: true, help: 'Notebook or folder to open' },
    tour: {
      type: 'boolean',
      help: 'Open the tour; outside a checkout it is copied to pccx-examples/',
    },
    port: { ...port, help: 'Port to try first; 8888 by default' },
    noBrowser: { type: 'boolean', help: 'Only print the address' },
  },
  run: async (options, context) => (await import('./setup/lab.js')).startLab(options, context),
  view: ({ url, isTokenWithheld }) => {
    const advice = isTokenWithheld
      ? 'Its token is left out, since notebooks get shared. For an address with one, run this in a terminal.'
      : 'Stop it with Ctrl-C.';
    return [{ type: 'text', text: `JupyterLab is running. ${advice}\n${url}` }];
  },
});

const install = valueCommand({
  name: 'install',
  summary: 'Add the pccx kernel and the JupyterLab extension to a Jupyter that you already have',
  options: {
    prefix: {
      type: 'path',
      placeholder: 'DIR',
      help: 'Install under DIR/share/jupyter, as for a virtual environment; by default for your user',
    },
  },
  async run({ prefix }, { cwd }) {
    const folder =
      prefix === undefined ? userJupyterFolder() : path.resolve(cwd, prefix, 'share/jupyter');
    const python = jupyterPython(prefix && path.resolve(cwd, prefix));
    const exporter = (python && (await installExporter(python))) ?? null;
    const extension = await (await import('./setup/extension.js')).installExtension(folder);
    return { schemaVersion: 1, kernelspec: await writeKernelspec(folder), extension, exporter };
  },
  view: ({ kernelspec, extension, exporter }) => [
    { type: 'text', text: `Installed the kernel "pccx" in ${kernelspec}` },
    { type: 'text', text: `Installed the JupyterLab extension in ${extension}` },
    {
      type: 'text',
      text: exporter
        ? `Installed "nbconvert --to pccx" in ${exporter}`
        : 'Found no Python with nbconvert to add "--to pccx" to. Give its environment with --prefix.',
    },
  ],
});

const doctor = valueCommand({
  name: 'doctor',
  summary: 'Say which tools are present, and what each missing one would add',
  options: {},
  run: async () => (await import('./setup/doctor.js')).examine(),
  view: ({ version, cacheFolder, dataFolder, checks }) => [
    { type: 'text', text: `pccx ${version}\nCache: ${cacheFolder}\nData: ${dataFolder}` },
    {
      type: 'table',
      columns: ['Part', 'Status', 'Detail'],
      rows: checks.map(({ name, status, detail }) => [name, status, detail]),
    },
  ],
  failed: ({ checks }) => checks.some(({ status }) => status === 'broken'),
});

export const setupCommands = [lab, install, doctor] as const;
