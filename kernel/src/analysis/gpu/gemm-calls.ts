import { Precision } from '../../../../schemas/gpu.js';
import { quoteText } from '../../trace/database/sql.js';
import type { AnalysisInput } from '../analyzer.js';
import { deviceFinder, type KnownDevice } from './devices.js';
import { added, earlier } from './sql.js';
import { type Member, WHO } from './runs.js';
import { linkedWork } from './work.js';

/** A `float` GEMM runs at the TF32 rate only on these kernels. */
const TF32_KERNEL = '(?i)[tx]f32|tensorop|s1688';

export interface GemmCalls {
  /** One row a call of a GEMM op that launched work. Sizes are null where shapes were not recorded. */
  calls: string;
  known: KnownDevice[];
  /** GPUs that the device table lacks. */
  unknown: string[];
}

function shapesOf(work: string): string {
  return `
    SELECT *, op IN ('aten::addmm', 'aten::baddbmm') AS bias,
      TRY_CAST(TRY_CAST(gemm_dims AS JSON) AS BIGINT[][]) AS dims,
      dims[1 + bias::INT] AS a, dims[2 + bias::INT] AS b_matrix,
      CASE WHEN len(a) = 3 THEN a[1] ELSE 1 END AS b, a[-2] AS m, b_matrix[-1] AS n, a[-1] AS k,
      TRY_CAST(TRY_CAST(gemm_types AS JSON) AS VARCHAR[])[1 + bias::INT] AS dtype,
      CASE WHEN dtype = 'double' THEN 'fp64'
        WHEN dtype = 'float' THEN if(regexp_matches(kernel, '${TF32_KERNEL}'), 'tf32', 'fp32')
        WHEN dtype = 'c10::Half' THEN 'fp16' WHEN dtype = 'c10::BFloat16' THEN 'bf16'
        WHEN dtype LIKE 'c10::Float8%' THEN 'fp8' END AS "precision"
    FROM (
      SELECT part, gemm_id, ${WHO}, gemm AS op, gemm_dims, gemm_types, min(device) AS device,
        sum(own) AS time, min(start + time_offset) AS began, arg_max(name, (duration, id)) AS kernel
      FROM (SELECT *, ${added(earlier('part, gemm_id'))} AS own FROM ${work} WHERE gemm IS NOT NULL)
      GROUP BY ALL)`;
}

export async function gemmCalls(input: AnalysisInput, members: Member[]): Promise<GemmCalls> {
  const find = await deviceFinder(input);
  const gpus = members.flatMap(({ part, gpu }) =>
    gpu.devices.map(({ id, name }) => ({ part, id, name, entry: find(name) })),
  );
  const known = [...new Set(gpus.flatMap(({ entry }) => entry ?? []))];
  const placed = gpus.map(
    ({ part, id, entry }) => `(${part}, ${id}, ${quoteText(entry?.key ?? '')})`,
  );
  const peaks = known.flatMap(({ key, memory_gbps, tflops }) =>
    Precision.options.map(
      (precision) =>
        `(${quoteText(key)}, '${precision}', ${tflops[precision] ?? 'NULL'}, ${memory_gbps})`,
    ),
  );
  const calls = `(
    SELECT *, b::HUGEINT * (2::HUGEINT * m * n * k + if(bias, m::HUGEINT * n, 0)) AS flops,
      b::HUGEINT * (m::HUGEINT * k + k::HUGEINT * n + m::HUGEINT * n + if(bias, n, 0))
        * CASE "precision" WHEN 'fp64' THEN 8 WHEN 'fp32' THEN 4 WHEN 'tf32' THEN 4
            WHEN 'fp16' THEN 2 WHEN 'bf16' THEN 2 WHEN 'fp8' THEN 1 END AS bytes
    FROM (${shapesOf(await input.shared(linkedWork))})
    JOIN (VALUES ${placed.join(', ')}) AS gpus(part, device, model) USING (part, device)
    LEFT JOIN (VALUES ${["('', '', NULL::DOUBLE, NULL::DOUBLE)", ...peaks].join(', ')})
      AS peaks(model, "precision", peak_tflops, memory_gbps) USING (model, "precision"))`;
  const unknown = gpus.filter(({ entry }) => !entry).map(({ name }) => name ?? 'an unnamed GPU');
  return { calls, known, unknown: [...new Set(unknown)] };
}
