import { DeviceTable, type GpuDevice } from '../../../../schemas/gpu.js';
import { UsageError } from '../../io/errors.js';
import { didYouMean } from '../../io/nearest.js';
import { assetPath } from '../../io/paths.js';
import { readToml, validateToml } from '../../io/toml.js';
import type { AnalysisInput } from '../analyzer.js';

export interface KnownDevice extends GpuDevice {
  key: string;
}

function words(name: string): string[] {
  return name.toLowerCase().match(/[a-z\d]+/g) ?? [];
}

/** Gives the function that finds a trace's GPU, by its name, in the built-in table or the user's. */
export async function deviceFinder({
  config,
  trace,
}: AnalysisInput): Promise<(name: string | null) => KnownDevice | undefined> {
  const document = await readToml(assetPath('gpu/devices.toml'), trace.context.cwd);
  const entries = (devices: Record<string, GpuDevice> = {}): KnownDevice[] =>
    Object.entries(devices)
      .map(([key, device]) => ({ key, ...device }))
      .sort((left, right) => right.match.length - left.match.length);
  const own = entries(config.devices);
  const builtIn = entries(validateToml(document, DeviceTable).devices);
  const table = [...own, ...builtIn.filter(({ key }) => !own.some((device) => device.key === key))];

  const chosen = config.gemm?.device;
  if (chosen === undefined) {
    return (name) =>
      table.find(({ match }) => words(match).every((word) => words(name ?? '').includes(word)));
  }
  const device = table.find(({ key }) => key.toLowerCase() === chosen.toLowerCase());
  if (device) return () => device;
  const keys = table.map(({ key }) => key).sort();
  throw new UsageError(
    `gemm.device: the table has no "${chosen}".${didYouMean(chosen, keys) || ` It has ${keys.join(', ')}.`} Add others under [analysis.devices] in pccx.toml.`,
  );
}
