/** Lowest first. A part may import from earlier layers only. */
const layers = [
  ['io'],
  ['rtl', 'trace'],
  ['isa'],
  ['analysis'],
  ['render'],
  ['site', 'copilot'],
  ['commands'],
  ['api'],
  ['cli', 'jupyter'],
];

const layerRules = layers.flatMap((layer, index) =>
  layer.map((part) => {
    const allowed = [part, ...layers.slice(0, index).flat()];
    return {
      name: `${part}-imports-only-lower-layers`,
      severity: 'error',
      from: { path: `^kernel/src/${part}/` },
      to: {
        path: '^(kernel|widgets|lab-extension)/',
        pathNot: `^kernel/src/(${allowed.join('|')})/`,
      },
    };
  }),
);

export default {
  forbidden: [
    ...layerRules,
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'schemas-stand-alone',
      severity: 'error',
      from: { path: '^schemas/' },
      to: { path: '^(kernel|widgets|lab-extension)/' },
    },
    {
      name: 'widgets-import-only-schemas',
      severity: 'error',
      from: { path: '^widgets/' },
      to: { path: '^(kernel|lab-extension)/|@jupyterlab/|@lumino/' },
    },
    {
      name: 'extension-imports-only-schemas-and-widgets',
      severity: 'error',
      from: { path: '^lab-extension/' },
      to: { path: '^kernel/' },
    },
    {
      name: 'browser-code-takes-no-zod',
      severity: 'error',
      from: { path: '^(widgets|lab-extension)/' },
      to: { path: '^schemas/(?!display/|spans)', dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'shipped-code-uses-no-dev-dependency',
      severity: 'error',
      from: { path: '^(kernel/src|schemas)/' },
      to: {
        dependencyTypes: ['npm-dev', 'npm-no-pkg'],
        dependencyTypesNot: ['type-only'],
        // scripts/vendor.js bundles these.
        pathNot: '^node_modules/(vega|vega-lite|elkjs)/',
      },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
