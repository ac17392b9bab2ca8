// JupyterLab loads a prebuilt extension as a Module Federation container: an object with `init`
// and `get`. This is that container, which spares the build webpack and its several hundred packages.

type Factory = () => unknown;
type SharedPackages = Record<
  string,
  Record<string, { get(): Promise<Factory> | Factory; loaded?: unknown }> | undefined
>;
type CommonJsBody = (module: { exports: unknown }, require: (name: string) => unknown) => void;

/** The packages that the extension takes from JupyterLab, and the extension itself. */
declare const PCCX_IMPORTS: string[];
declare const PCCX_EXTENSION: CommonJsBody;

let shared: SharedPackages = {};

/** Where several versions are on offer, the one in use is JupyterLab's own. */
async function loadShared(name: string): Promise<[string, unknown]> {
  const versions = Object.values(shared[name] ?? {});
  const offer = versions.find(({ loaded }) => loaded) ?? versions[0];
  if (!offer) throw new Error(`pccx needs JupyterLab 4, and this one lacks ${name}.`);
  return [name, (await offer.get())()];
}

const container = {
  init(packages: SharedPackages): void {
    shared = packages;
  },
  async get(): Promise<Factory> {
    const imports = new Map(await Promise.all(PCCX_IMPORTS.map(loadShared)));
    const module = { exports: {} };
    PCCX_EXTENSION(module, (name) => imports.get(name));
    return () => module.exports;
  },
};

const page = window as { _JUPYTERLAB?: Record<string, unknown> };
(page._JUPYTERLAB ??= {}).pccx = container;

export {};
