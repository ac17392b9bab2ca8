import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from 'chokidar';
import type { Context } from '../../io/context.js';
import { asUserError, errorMessage } from '../../io/errors.js';
import { isInside, relativePath } from '../../io/paths.js';
import type { Project } from '../../io/project.js';
import { formatDiagnostic } from '../../render/view/text.js';
import { isDesignFile } from '../../rtl/sources/discover.js';
import { HTML_FOLDER, SOURCE_FOLDER, WORK_FOLDER } from '../build/folders.js';
import { Sphinx } from '../build/sphinx.js';
import { type EmitOptions, type EmitResult, emitSite, loadSiteProject } from '../emit.js';
import { PreviewServer } from './server.js';

export interface WatchOptions extends EmitOptions {
  port?: number | undefined;
}

export interface Watching {
  status: EmitResult & { url: string };
  finished: Promise<void>;
}

/** An editor saves in several steps; they should cause one build. */
const SETTLE_MS = 40;
const OTHER_INPUT = /\.(toml|md|ipynb|png|jpe?g|gif|svg|webp)$/i;
const SKIPPED_FOLDER = /^(\.git|node_modules|_build|obj_dir|\.venv|\.ipynb_checkpoints)$/;

/** Folders as well as files, so that a new source or page is noticed. */
function watchedPaths(
  options: WatchOptions,
  project: Project,
  { inputs }: EmitResult,
  cwd: string,
): string[] {
  const given = [
    ...(options.paths ?? []),
    ...(options.include ?? []),
    ...(options.fileList ?? []),
    ...inputs,
  ];
  const all = [
    ...new Set([
      ...(project.configFile ? [project.root] : []),
      ...given.map((each) => path.resolve(cwd, each)),
    ]),
  ];
  return all.filter((each) => !all.some((other) => other !== each && isInside(other, each)));
}

/** Builds the site, serves it, and builds it again on every save until the context's signal stops it. */
export async function watchSite(options: WatchOptions, context: Context): Promise<Watching> {
  const { cwd, signal } = context;
  const project = await loadSiteProject(options, cwd);
  const sphinx = await Sphinx.open(context);
  const first = await emitSite(options, context, sphinx).finally(() => sphinx.close());
  const output = path.resolve(cwd, first.output);
  const server = new PreviewServer(path.join(output, HTML_FOLDER));
  const url = await server.listen(options.port);

  const isIgnored = (file: string): boolean =>
    SKIPPED_FOLDER.test(path.basename(file)) ||
    [HTML_FOLDER, SOURCE_FOLDER, WORK_FOLDER].some((part) =>
      isInside(path.join(output, part), file),
    );
  const watcher = watch(watchedPaths(options, project, first, cwd), {
    ignoreInitial: true,
    ignored: isIgnored,
    followSymlinks: false,
  });
  let latest = first;

  const rebuild = async (file: string): Promise<void> => {
    try {
      latest = await emitSite(
        { ...options, output: first.output },
        { ...context, progress: () => undefined },
        sphinx,
      );
      server.reloadPages();
      watcher.add(
        watchedPaths(options, project, latest, cwd).filter(
          (each) => !(path.dirname(each) in watcher.getWatched()),
        ),
      );
      const errors = latest.diagnostics.filter(({ severity }) => severity === 'error');
      context.note(
        [
          `Rebuilt after a change to ${relativePath(cwd, file)}`,
          ...errors.map(formatDiagnostic),
        ].join('\n'),
      );
    } catch (error) {
      if (!signal.aborted)
        context.note(
          `Not rebuilt; still serving the last good site. ${errorMessage(asUserError(error) ?? error)}`,
        );
    }
    if (!signal.aborted) sphinx.warmUp(latest.sites.length);
  };

  // Builds run one at a time; saves that arrive during one share the next.
  let builds = Promise.resolve();
  let isQueued = false;
  watcher.on('all', (event, file) => {
    const isInput =
      event === 'unlinkDir' ||
      isDesignFile(file) ||
      OTHER_INPUT.test(file) ||
      latest.inputs.includes(relativePath(cwd, file));
    if (!isInput || isQueued) return;
    isQueued = true;
    builds = builds.then(async () => {
      await sleep(SETTLE_MS);
      isQueued = false;
      if (!signal.aborted) await rebuild(file);
    });
  });
  watcher.on('error', (error) => context.note(`Cannot watch for changes: ${errorMessage(error)}`));
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  sphinx.warmUp(first.sites.length);

  const finish = async (): Promise<void> => {
    if (!signal.aborted) await once(signal, 'abort');
    server.close();
    await watcher.close();
    await builds;
    sphinx.close();
  };
  return { status: { ...first, url }, finished: finish() };
}
