// The extension is checked against JupyterLab's types, which come with the browser tests' packages.
import { installStep, setUp } from './setup/index.js';

await setUp([installStep('ui-tests', 'Installing browser test packages')]);
